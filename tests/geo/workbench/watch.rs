use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

use super::Running;
use crate::support::Folder;

/// A viewer's server, as a page sees it.
struct Served {
    geo: Running,
    host: String,
}

impl Served {
    fn watching(folder: &Folder, more: &[&str]) -> Self {
        Self::announced_by(Running::start(
            folder.command(&[&["watch", "part.geo", "--port", "0"], more].concat()),
        ))
    }

    fn announced_by(mut geo: Running) -> Self {
        let host = geo
            .line()
            .split_once("http://")
            .unwrap()
            .1
            .split('/')
            .next()
            .unwrap()
            .into();
        Self { geo, host }
    }

    /// The status and the body.
    fn send(&self, line: &str, headers: &str, body: &str) -> (u16, Vec<u8>) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let request = format!(
            "{line} HTTP/1.1\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        );
        stream.write_all(request.as_bytes()).unwrap();
        let mut answer = Vec::new();
        stream.read_to_end(&mut answer).unwrap();
        let body = answer.split_off(
            answer
                .windows(4)
                .position(|bytes| bytes == b"\r\n\r\n")
                .unwrap()
                + 4,
        );
        (
            String::from_utf8_lossy(&answer[9..12]).parse().unwrap(),
            body,
        )
    }

    fn get(&self, path: &str) -> (u16, Vec<u8>) {
        self.send(&format!("GET {path}"), &format!("Host: {}", self.host), "")
    }

    fn set(&self, values: &Value) {
        let headers = format!(
            "Host: {0}\r\nOrigin: http://{0}\r\nContent-Type: application/json",
            self.host
        );
        assert_eq!(
            self.send("POST /parameters", &headers, &values.to_string())
                .0,
            200
        );
    }

    /// The first state that passes a test. Waiting ends by itself, with no change, if none is
    /// coming.
    #[track_caller]
    fn until(&self, test: impl Fn(&Value) -> bool) -> Value {
        let mut seen = json!(0);
        loop {
            let state: Value =
                serde_json::from_slice(&self.get(&format!("/state?seen={seen}")).1).unwrap();
            if test(&state) {
                return state;
            }
            assert_ne!(state["version"], seen, "nothing more happens: {state}");
            seen = state["version"].clone();
        }
    }

    #[track_caller]
    fn until_volume(&self, volume: u32) -> Value {
        let shows = |state: &Value| {
            state["facts"]
                .to_string()
                .contains(&format!("\"{volume} mm³\""))
        };
        self.until(|state| {
            state["building"] == false
                && state["error"] == ""
                && !state["model"].is_null()
                && shows(state)
        })
    }

    #[track_caller]
    fn until_error(&self, words: &str) -> Value {
        self.until(|state| state["error"].as_str().unwrap().contains(words))
    }
}

#[test]
fn every_way_of_saving_rebuilds_and_rewrites_the_outputs() {
    let folder = Folder::with_script("cube(1)");
    let served = Served::watching(&folder, &["-o", "out.stl"]);
    served.until_volume(1);
    for side in [2u32, 3] {
        folder.write("part.geo.tmp", format!("cube({side})"));
        std::fs::rename(folder.path("part.geo.tmp"), folder.path("part.geo")).unwrap();
        served.until_volume(side.pow(3));
    }
    folder.write("part.geo", "use \"lib/deep/size.geo\"\ncube(size.side)");
    served.until_error("no such file");
    for side in [4u32, 5] {
        folder.write("lib/deep/size.geo", format!("let side = {side}"));
        served.until_volume(side.pow(3));
    }
    assert_eq!(folder.read("out.stl"), served.get("/download/stl").1);
    assert!(served.get("/download/3mf").1.starts_with(b"PK"));
}

#[test]
fn an_error_leaves_the_last_good_model_and_files() {
    let folder = Folder::with_script("param side = 2 in 1..9\ncube(side)");
    let served = Served::watching(&folder, &["-o", "out.stl"]);
    let (good, written) = (served.until_volume(8), folder.read("out.stl"));
    folder.write("part.geo", "cube(");
    let bad = served.until_error("never closed");
    assert_eq!(
        (&bad["model"], &bad["parameters"]),
        (&good["model"], &good["parameters"])
    );
    assert_eq!(folder.read("out.stl"), written);
}

#[test]
fn octrees_and_timings_work_as_in_a_build() {
    let folder = Folder::with_script("box(16, 16, 8) - cylinder(4, 8).translate(8, 8)");
    let mut command = folder.command(&[
        "watch",
        "part.geo",
        "--port",
        "0",
        "--octree",
        "3",
        "--timings",
    ]);
    command.stderr(std::fs::File::create(folder.path("errors.txt")).unwrap());
    // The cells of side 2 whose centres lie within 4 of the axis: 12 in each of 4 layers.
    Served::announced_by(Running::with_own_stderr(command)).until_volume(2048 - 48 * 8);
    assert!(
        String::from_utf8(folder.read("errors.txt"))
            .unwrap()
            .contains("part.geo:1  box(")
    );
}

#[test]
fn a_save_cancels_the_build_under_way() {
    let folder = Folder::with_script("print(\"started\")\nwhile true {}\nprint(\"finished\")");
    let mut served = Served::watching(&folder, &[]);
    assert_eq!(served.geo.line(), "started\n");
    folder.write("part.geo", "cube(2)");
    served.until(|state| {
        assert!(
            !state["error"].as_str().unwrap().contains("limit"),
            "the stale build ran to its end"
        );
        !state["model"].is_null()
    });
}

#[test]
fn a_value_from_the_page_lasts_until_its_param_is_edited() {
    let folder = Folder::with_script("param side = 2 in 1..9\nparam n = 1\nbox(side, side, n)");
    let served = Served::watching(&folder, &["-D", "n=10"]);
    assert_eq!(
        served.until_volume(40)["parameters"][0]["range"],
        json!([1.0, 9.0])
    );
    served.set(&json!({"side": "30"}));
    served.until_error("from 1 to 9");
    served.set(&json!({"side": "3", "unknown": "1"}));
    served.until_volume(90);
    folder.write(
        "part.geo",
        "param side = 2 in 1..9\nparam n = 1\nbox(side, 1, n)",
    );
    served.until_volume(30);
    folder.write(
        "part.geo",
        "param side = 5 in 1..9\nparam n = 1\nbox(side, 1, n)",
    );
    served.until_volume(50);
}

#[test]
fn only_its_own_page_is_served() {
    let folder = Folder::with_script("cube(1)");
    let served = Served::watching(&folder, &[]);
    let (host, port) = (
        &served.host,
        served.host.strip_prefix("127.0.0.1:").unwrap(),
    );
    for (line, headers, status) in [
        ("GET /", format!("Host: localhost:{port}"), 200),
        ("GET /", format!("Host: rebound.example:{port}"), 403),
        ("GET /", "Accept: */*".into(), 403),
        (
            "GET /state",
            format!("Host: {host}\r\nOrigin: http://other.example"),
            403,
        ),
        (
            "GET /state",
            format!("Host: {host}\r\nSec-Fetch-Site: cross-site"),
            403,
        ),
        (
            "POST /parameters",
            format!("Host: {host}\r\nOrigin: null\r\nContent-Type: application/json"),
            403,
        ),
        (
            "POST /parameters",
            format!("Host: {host}\r\nContent-Type: text/plain"),
            415,
        ),
        (
            "POST /parameters",
            format!("Host: {host}\r\nContent-Type: application/json"),
            400,
        ),
        ("GET /part.geo", format!("Host: {host}"), 404),
        ("GET /download/../part.geo", format!("Host: {host}"), 404),
        ("GET / /", format!("Host: {host}"), 400),
    ] {
        assert_eq!(
            served.send(line, &headers, "").0,
            status,
            "{line} with {headers}"
        );
    }
    folder
        .geo(&["watch", "part.geo", "--port", port])
        .fails(1, "--port");
    folder.geo(&["watch", "missing.geo"]).fails(1, "no script");
}

#[test]
fn view_follows_the_repl() {
    let folder = Folder::empty();
    let mut geo = Running::start(folder.command(&[]));
    geo.send("let a = cube(2)\n:view\n");
    let mut served = Served::announced_by(geo);
    served.until_volume(8);
    served.geo.send("a -= cube(1)\n");
    served.until_volume(7);
}
