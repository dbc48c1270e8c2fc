use std::io::Read;

use serde_json::{Value, json};

use super::Running;
use crate::support::Folder;

/// An editor with `part.geo` open.
struct Editor {
    geo: Running,
    folder: Folder,
    version: u32,
}

impl Editor {
    fn open(text: &str) -> Self {
        Self::able_to(&json!({}), text)
    }

    fn able_to(capabilities: &Value, text: &str) -> Self {
        let folder = Folder::empty();
        folder.write(
            "lib/clip.geo",
            "// A clip.\nfn make(width) { cube(width) }\n",
        );
        let mut editor = Self {
            geo: Running::start(folder.command(&["lsp", "--stdio"])),
            folder,
            version: 1,
        };
        let started = editor.request("initialize", json!({"capabilities": capabilities}));
        assert_eq!(started["result"]["capabilities"]["hoverProvider"], true);
        editor.notify("initialized", json!({}));
        let document =
            json!({"uri": editor.uri("part.geo"), "languageId": "geo", "version": 1, "text": text});
        editor.notify("textDocument/didOpen", json!({"textDocument": document}));
        editor
    }

    fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).display())
    }

    fn send(&mut self, message: &Value) {
        self.geo.send(&format!(
            "Content-Length: {}\r\n\r\n{message}",
            message.to_string().len()
        ));
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut body = vec![
                0;
                self.geo
                    .line()
                    .strip_prefix("Content-Length: ")
                    .unwrap()
                    .trim()
                    .parse()
                    .unwrap()
            ];
            self.geo.line();
            self.geo.output.read_exact(&mut body).unwrap();
            let message = serde_json::from_slice(&body).unwrap();
            if is_wanted(&message) {
                return message;
            }
        }
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(&json!({"jsonrpc": "2.0", "id": method, "method": method, "params": params}));
        self.receive(|message| message["id"] == method)
    }

    fn ask(&mut self, about: &str, line: u32, character: u32) -> Value {
        let position = json!({"line": line, "character": character});
        let params = json!({"textDocument": {"uri": self.uri("part.geo")}, "position": position});
        self.request(&format!("textDocument/{about}"), params)["result"].take()
    }

    fn edit(&mut self, text: &str) {
        self.version += 1;
        let document = json!({"uri": self.uri("part.geo"), "version": self.version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [{"text": text}]}),
        );
    }

    /// The next diagnostics of the current text that are, or are not, empty.
    fn faults(&mut self, any: bool) -> Value {
        let version = self.version;
        let is_wanted = |it: &Value| {
            it["params"]["version"] == version && (it["params"]["diagnostics"] != json!([])) == any
        };
        self.receive(is_wanted)["params"]["diagnostics"].take()
    }
}

fn place(range: &Value) -> Value {
    json!([range["start"]["line"], range["start"]["character"]])
}

#[test]
fn faults_come_and_go_as_the_text_is_typed() {
    let mut editor = Editor::open("print(1)\nwhile true {}");
    for (text, words, start, severity) in [
        ("cube(1", "never closed", [0, 4], 1),
        ("print(\"😀\", cubbe(1))", "did you mean `cube`", [0, 12], 1),
        (
            "print(1)\ncylinder(1, 2, centre: true)",
            "`center`",
            [1, 15],
            1,
        ),
        (
            "use \"lib/clip.geo\"\nclip.make(-1)",
            "clip.geo:2:",
            [1, 5],
            1,
        ),
        ("cube(1)\ncube(2)", "", [0, 0], 2),
    ] {
        editor.edit(text);
        let fault = editor.faults(true)[0].take();
        assert!(
            fault["message"].as_str().unwrap().contains(words),
            "{fault}"
        );
        assert_eq!(
            (place(&fault["range"]), &fault["severity"]),
            (json!(start), &json!(severity)),
            "{fault}"
        );
    }
    editor.edit("fn no_result() {}");
    editor.faults(false);
}

#[test]
fn names_are_completed_explained_and_traced() {
    let mut editor =
        Editor::open("use \"lib/clip.geo\"\nlet size = 3\nclip.make(size) + cylinder(size, ");
    let members = editor.ask("completion", 2, 5);
    assert_eq!(
        (members.as_array().unwrap().len(), &members[0]["detail"]),
        (1, &json!("make(width)"))
    );
    assert_eq!(editor.ask("completion", 2, 33)[0]["insertText"], "h: ");

    let documented = editor.folder.geo(&["doc", "cylinder"]).ok();
    let hover = editor.ask("hover", 2, 20)["contents"]["value"].take();
    assert!(
        documented
            .lines()
            .all(|line| hover.as_str().unwrap().contains(line.trim())),
        "{hover}"
    );
    assert!(editor.ask("hover", 2, 6).to_string().contains("A clip."));
    assert_eq!(editor.ask("hover", 1, 11), Value::Null);

    let help = editor.ask("signatureHelp", 2, 33);
    assert_eq!(
        (
            help["signatures"][0]["label"].as_str(),
            &help["activeParameter"]
        ),
        (documented.lines().next(), &json!(1))
    );

    assert_eq!(
        place(&editor.ask("definition", 2, 11)["range"]),
        json!([1, 4])
    );
    let elsewhere = editor.ask("definition", 2, 6);
    assert_eq!(
        (&elsewhere["uri"], place(&elsewhere["range"])),
        (&json!(editor.uri("lib/clip.geo")), json!([1, 3]))
    );
    assert_eq!(editor.ask("documentSymbol", 0, 0)[1]["name"], "size");
}

#[test]
fn a_document_is_formatted_and_coloured() {
    let mut editor = Editor::open("let a=f(1)/* x\ny */");
    assert_eq!(
        editor.ask("formatting", 0, 0)[0]["newText"],
        "let a = f(1) /* x\ny */\n"
    );
    let tokens = [
        [0, 0, 3, 0, 0],
        [0, 6, 1, 4, 0],
        [0, 2, 1, 1, 0],
        [0, 2, 4, 3, 0],
        [1, 0, 4, 3, 0],
    ];
    assert_eq!(
        editor.ask("semanticTokens/full", 0, 0)["data"],
        json!(tokens.concat())
    );
    editor.edit("let a=f(1");
    assert_eq!(editor.ask("formatting", 0, 0), Value::Null);
}

#[test]
fn bad_requests_are_refused_and_shutdown_is_clean() {
    let mut editor = Editor::open("while true {}");
    editor.notify("textDocument/didChange", json!({}));
    assert_eq!(
        editor.request("textDocument/rename", json!({}))["error"]["code"],
        -32601
    );
    assert_eq!(
        editor.request("textDocument/hover", json!({}))["error"]["code"],
        -32602
    );
    assert_eq!(editor.ask("definition", 99, 99), Value::Null);
    editor.request("shutdown", Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.geo.child.wait().unwrap().code(), Some(0));
}

#[test]
fn a_request_after_shutdown_is_refused_and_exit_is_still_clean() {
    let mut editor = Editor::open("1");
    editor.request("shutdown", Value::Null);
    assert_eq!(
        editor.request("textDocument/hover", json!({}))["error"]["code"],
        -32600
    );
    editor.notify("exit", Value::Null);
    assert_eq!(editor.geo.child.wait().unwrap().code(), Some(0));
}

#[test]
fn a_uri_is_answered_as_it_was_spelled() {
    let mut editor = Editor::open("1");
    editor.folder.write("[v2] é/clip.geo", "fn make() { 1 }\n");
    let uri = editor.uri("[v2] é/part.geo");
    let text = "use \"clip.geo\"\nclip.make() / 0";
    let document = json!({"uri": uri, "languageId": "geo", "version": 1, "text": text});
    editor.notify("textDocument/didOpen", json!({"textDocument": document}));
    let faults =
        editor.receive(|it| it["params"]["uri"] == uri && it["params"]["diagnostics"] != json!([]));
    assert!(
        faults["params"]["diagnostics"][0]["message"]
            .to_string()
            .contains("by zero")
    );
}

#[test]
fn lines_may_end_in_a_lone_carriage_return() {
    let mut editor = Editor::open("// a note\rlet a=1\ra / 0\r");
    assert_eq!(place(&editor.faults(true)[0]["range"])[0], 2);
    assert_eq!(
        editor.ask("formatting", 0, 0)[0]["newText"],
        "// a note\rlet a = 1\ra / 0\r"
    );
}

#[test]
fn only_an_editor_that_takes_markdown_gets_it() {
    for kind in ["markdown", "plaintext"] {
        let capabilities = json!({"textDocument": {"hover": {"contentFormat": [kind]}}});
        let contents =
            Editor::able_to(&capabilities, "cube(1)").ask("hover", 0, 1)["contents"].take();
        assert_eq!(contents["kind"], kind);
        assert_eq!(
            contents["value"].to_string().contains('`'),
            kind == "markdown"
        );
    }
}
