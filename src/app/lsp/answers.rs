//! The editor's questions about one document, answered in the protocol's terms.

use lsp_types::{
    CompletionItem, CompletionItemKind, DocumentSymbol, Documentation, Hover, HoverContents,
    ParameterInformation, ParameterLabel, Position, SemanticToken, SemanticTokens, SignatureHelp,
    SignatureInformation, SymbolKind, TextEdit,
};
use serde_json::{Value, json};

use super::Open;
use super::markup::{Markups, written_as};
use super::places::{Lines, path_of, uri_of};
use crate::app::host::read_script;
use crate::lang::assist::{Definition, Document, Meaning, Sort, roles};
use crate::lang::syntax::format::format;
use crate::lang::syntax::{SourceId, decode};

/// The protocol's names for the roles, in their order.
pub const TOKEN_TYPES: [&str; 6] = [
    "keyword",
    "number",
    "string",
    "comment",
    "function",
    "parameter",
];

pub struct Asked<'a> {
    open: &'a Open,
    document: Document<'a>,
    lines: Lines<'a>,
    cursor: usize,
    markups: &'a Markups,
}

impl<'a> Asked<'a> {
    pub fn new(open: &'a Open, cursor: Position, markups: &'a Markups) -> Self {
        let (lines, path) = (Lines::new(&open.text), path_of(&open.uri));
        let document = Document::new(&open.text, path.parent().unwrap_or(&path).into())
            .reading_by(read_script);
        Self {
            open,
            document,
            cursor: lines.offset(cursor),
            lines,
            markups,
        }
    }

    pub fn completion(&self) -> Vec<CompletionItem> {
        let found = self
            .document
            .completions(self.cursor)
            .into_iter()
            .enumerate();
        let items = found.map(|(rank, it)| CompletionItem {
            kind: Some(match it.meaning.as_ref().map(|meaning| &meaning.sort) {
                Some(Sort::Variable) => CompletionItemKind::VARIABLE,
                Some(Sort::Function) => CompletionItemKind::FUNCTION,
                Some(Sort::File(_) | Sort::Standard(_)) => CompletionItemKind::MODULE,
                None if it.label.ends_with(": ") => CompletionItemKind::FIELD,
                None => CompletionItemKind::KEYWORD,
            }),
            sort_text: Some(format!("{rank:05}")),
            detail: it
                .meaning
                .as_ref()
                .map(|meaning| meaning.entry.signature.clone()),
            documentation: it.meaning.map(|meaning| {
                Documentation::MarkupContent(written_as(
                    &self.markups.completion,
                    meaning.entry.doc,
                ))
            }),
            label: it.label.trim_end().into(),
            insert_text: Some(it.label),
            ..CompletionItem::default()
        });
        items.collect()
    }

    pub fn hover(&self) -> Option<Hover> {
        let (place, meanings) = self.document.meanings_at(self.cursor)?;
        let text = meanings
            .iter()
            .map(Meaning::to_markdown)
            .collect::<Vec<_>>()
            .join("\n\n---\n\n");
        Some(Hover {
            contents: HoverContents::Markup(written_as(&self.markups.hover, text)),
            range: Some(self.lines.range(place)),
        })
    }

    pub fn signature_help(&self) -> Option<SignatureHelp> {
        let mut signatures = Vec::new();
        for form in self.document.signatures(self.cursor) {
            let label = form.entry.signature;
            let parameters = form.parameters.iter().map(|parameter| {
                let offsets = [parameter.place.start, parameter.place.end]
                    .map(|at| label[..at].encode_utf16().count() as u32);
                ParameterInformation {
                    label: ParameterLabel::LabelOffsets(offsets),
                    documentation: None,
                }
            });
            signatures.push(SignatureInformation {
                parameters: Some(parameters.collect()),
                // None would mean the first; one past the last marks none.
                active_parameter: Some(form.active.unwrap_or(form.parameters.len()) as u32),
                documentation: Some(Documentation::MarkupContent(written_as(
                    &self.markups.signature,
                    form.entry.doc,
                ))),
                label,
            });
        }
        let has_active = |it: &SignatureInformation| {
            it.active_parameter < it.parameters.as_ref().map(|all| all.len() as u32)
        };
        let best = signatures.iter().position(has_active).unwrap_or(0);
        let active_parameter = signatures.get(best)?.active_parameter;
        Some(SignatureHelp {
            signatures,
            active_signature: Some(best as u32),
            active_parameter,
        })
    }

    pub fn definition(&self) -> Option<Value> {
        let Meaning { sort, source, .. } = self
            .document
            .meanings_at(self.cursor)?
            .1
            .into_iter()
            .next()?;
        let in_file = |uri: Option<String>, text: &str, place| {
            Some(json!({ "uri": uri?, "range": Lines::new(text).range(place) }))
        };
        match (sort, source?) {
            (Sort::File(path), _) => in_file(uri_of(&path), "", 0..0),
            (_, (Some(path), place)) => in_file(uri_of(&path), &read_script(&path)?, place),
            (_, (None, place)) => in_file(Some(self.open.uri.clone()), &self.open.text, place),
        }
    }

    /// A text that does not parse is left alone; its diagnostics say why.
    pub fn formatting(&self) -> Option<Vec<TextEdit>> {
        let text = &*self.open.text;
        let formatted = decode(text.as_bytes())
            .and_then(|text| format(&text, SourceId::default()))
            .ok()?;
        let line_end = self.open.line_end;
        let is_changed = formatted != text.replace("\r\n", "\n");
        Some(Vec::from_iter(is_changed.then(|| {
            TextEdit::new(
                self.lines.range(0..text.len()),
                formatted.replace('\n', line_end),
            )
        })))
    }

    pub fn symbols(&self) -> Vec<DocumentSymbol> {
        #[expect(deprecated, reason = "the protocol's old field must still be given")]
        let symbol = |definition: &Definition| DocumentSymbol {
            name: definition.name.clone(),
            kind: match definition.sort {
                Sort::Variable => SymbolKind::VARIABLE,
                Sort::Function => SymbolKind::FUNCTION,
                Sort::File(_) | Sort::Standard(_) => SymbolKind::MODULE,
            },
            range: self.lines.range(definition.place.clone()),
            selection_range: self.lines.range(definition.place.clone()),
            detail: None,
            tags: None,
            deprecated: None,
            children: None,
        };
        self.document
            .definitions
            .iter()
            .filter(|definition| definition.is_top_level())
            .map(symbol)
            .collect()
    }

    /// Each is placed from the one before, and none spans lines.
    pub fn semantic_tokens(&self) -> SemanticTokens {
        let (mut data, mut last) = (Vec::new(), Position::default());
        for (mut place, role) in roles(&self.open.text) {
            for piece in self.open.text[place.clone()].split_inclusive('\n') {
                let lsp_types::Range { start, end } = self
                    .lines
                    .range(place.start..place.start + piece.trim_end().len());
                data.push(SemanticToken {
                    delta_line: start.line - last.line,
                    delta_start: start.character
                        - if start.line == last.line {
                            last.character
                        } else {
                            0
                        },
                    length: end.character - start.character,
                    token_type: role as u32,
                    token_modifiers_bitset: 0,
                });
                (last, place.start) = (start, place.start + piece.len());
            }
        }
        SemanticTokens {
            result_id: None,
            data,
        }
    }
}
