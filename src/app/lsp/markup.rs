//! Documentation as the editor can show it: Markdown, unless it prefers something else.

use lsp_types::{MarkupContent, MarkupKind};
use serde_json::Value;

/// The kind of text for each kind of answer.
#[derive(Clone)]
pub struct Markups {
    pub hover: MarkupKind,
    pub completion: MarkupKind,
    pub signature: MarkupKind,
}

impl Markups {
    /// From the parameters of `initialize`, which list formats in the order that the editor
    /// prefers.
    pub fn of(client: &Value) -> Self {
        let kind = |path: &str| {
            let first = client.pointer(&format!("/capabilities/textDocument/{path}/0"));
            match first.and_then(Value::as_str) {
                Some("markdown") | None => MarkupKind::Markdown,
                _ => MarkupKind::PlainText,
            }
        };
        Self {
            hover: kind("hover/contentFormat"),
            completion: kind("completion/completionItem/documentationFormat"),
            signature: kind("signatureHelp/signatureInformation/documentationFormat"),
        }
    }
}

pub fn written_as(kind: &MarkupKind, markdown: String) -> MarkupContent {
    let value = match kind {
        MarkupKind::Markdown => markdown,
        MarkupKind::PlainText => {
            let lines = markdown
                .lines()
                .filter(|line| !line.starts_with("```") && *line != "---");
            lines
                .collect::<Vec<_>>()
                .join("\n")
                .replace('`', "")
                .replace("\n\n\n", "\n\n")
        }
    };
    MarkupContent {
        kind: kind.clone(),
        value,
    }
}
