// The TextMate grammar, in the engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (/** @type {string} */ path) => readFileSync(new URL(path, import.meta.url));

await oniguruma.loadWASM(read("../node_modules/vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(String(read("../vscode/geo.tmLanguage.json"))),
});
const grammar = await registry.loadGrammar("source.geo");

/** @type {(line: string, piece: string) => string} The innermost scope at the start of the last such piece. */
function scopeOf(line, piece) {
  const token = grammar?.tokenizeLine(line, null).tokens.find(({ endIndex }) => endIndex > line.lastIndexOf(piece));
  return token?.scopes.at(-1) ?? "";
}

test("pieces get their scopes", () => {
  for (const [line, piece, scope] of [
    ["param w = 2in in 0..1.5e3", "in in", "keyword.other.unit"],
    ["param w = 2in in 0..1.5e3", "1.5e3", "constant.numeric"],
    ["0..5", ".5", "keyword.operator"],
    ["m4.fillet(2, top) // let", "4", "source"],
    ["m4.fillet(2, top) // let", "fillet", "entity.name.function"],
    ["m4.fillet(2, top) // let", "let", "comment"],
    ["cone(2, 3, top: 1)", "top", "variable.parameter"],
    ['"{{ {f("}", {a: 1})} if" + 1', "f(", "entity.name.function"],
    ['"{{ {f("}", {a: 1})} if" + 1', "if", "string"],
    ['"{{ {f("}", {a: 1})} if" + 1', "1", "constant.numeric"],
  ]) {
    assert.ok(scopeOf(line, piece).startsWith(scope), `${piece} in ${line} is ${scopeOf(line, piece)}`);
  }
});

test("every keyword of the language is marked", () => {
  const rule = String(read("../../grammar/geo.pest")).match(/^keyword\s*=[^}]*/m)?.[0] ?? "";
  const keywords = [...rule.matchAll(/"(\w+)"/g)].map(([, word]) => word);
  assert.ok(keywords.includes("while"));
  for (const word of keywords) assert.match(scopeOf(word, word), /^(keyword|storage|constant)/, word);
});
