//! What the viewer's server answers. Every file is embedded: no request leads to the disk.

use serde::Serialize;

use super::Viewer;
use super::http::{Request, Response};
use crate::app::host::surviving;
use crate::io::formats::Format;

const JSON: &str = "application/json";
const BINARY: &str = "application/octet-stream";

macro_rules! scripts {
    ($($name:literal),*) => {
        [$((concat!("/", $name, ".js"), include_str!(concat!("page/", $name, ".js")))),*]
    };
}

const SCRIPTS: &[(&str, &str)] = &scripts![
    "api",
    "camera",
    "dom",
    "gestures",
    "main",
    "parameters",
    "renderer",
    "section",
    "shaders",
    "stage"
];

pub fn answer(viewer: &Viewer, request: &Request) -> Response {
    let found = match (request.method.as_str(), request.path.as_str()) {
        ("GET", "/") => Some(Response::ok(
            "text/html; charset=utf-8",
            include_str!("page/index.html"),
        )),
        ("GET", "/style.css") => Some(Response::ok("text/css", include_str!("page/style.css"))),
        ("GET", "/state") => Some(json(&*viewer.state_after(request.number("seen")))),
        ("GET", "/model") => viewer
            .model()
            .map(|(number, model)| Response::ok(BINARY, model.encode(number))),
        ("GET", "/pick") => pick(viewer, request),
        ("GET", "/measure") => measure(viewer, request),
        ("GET", path) => match path.strip_prefix("/download/") {
            Some(extension) => extension
                .parse()
                .ok()
                .and_then(|format| download(viewer, format)),
            None => SCRIPTS
                .iter()
                .find(|(name, _)| *name == path)
                .map(|(_, text)| Response::ok("text/javascript", *text)),
        },
        ("POST", "/parameters") => Some(set_parameters(viewer, request)),
        _ => None,
    };
    found.unwrap_or_else(|| Response::refusal("404 Not Found", "the viewer has no such thing"))
}

fn json(value: &impl Serialize) -> Response {
    Response::ok(
        JSON,
        serde_json::to_vec(value).expect("its maps have names for keys"),
    )
}

/// A click on a model that has since been replaced picks nothing.
fn pick(viewer: &Viewer, request: &Request) -> Option<Response> {
    let (number, model) = viewer.model()?;
    let id = request.number("id")?.try_into().ok()?;
    let picked = surviving(|| {
        Ok(model
            .pick(id)
            .filter(|_| request.number("model") == Some(number)))
    });
    Some(json(&picked.ok().flatten()))
}

fn measure(viewer: &Viewer, request: &Request) -> Option<Response> {
    let (number, model) = viewer.model()?;
    let id = |name| request.number(name)?.try_into().ok();
    let (from, to) = (id("from")?, id("to")?);
    let is_current = request.number("model") == Some(number);
    let measured = surviving(|| Ok(model.measure(from, to).filter(|_| is_current)));
    Some(json(&measured.ok().flatten()))
}

fn download(viewer: &Viewer, format: Format) -> Option<Response> {
    let (_, model) = viewer.model()?;
    Some(match surviving(|| Ok(model.export(format)?)) {
        Ok(bytes) => Response::ok(
            if format == Format::Png {
                "image/png"
            } else {
                BINARY
            },
            bytes,
        ),
        Err(error) => Response::refusal("422 Unprocessable Content", error),
    })
}

fn set_parameters(viewer: &Viewer, request: &Request) -> Response {
    // No form can send this type, and a script on another site must ask first.
    if request.header("Content-Type") != Some(JSON) {
        return Response::refusal("415 Unsupported Media Type", format!("send {JSON}"));
    }
    match serde_json::from_slice(&request.body) {
        Ok(values) => json(&(viewer.on_values)(values)),
        Err(cause) => Response::refusal("400 Bad Request", cause),
    }
}
