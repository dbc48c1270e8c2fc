// Follows the server's state, and fills the page from it.

import { describe, exported, loadModel, measure, nextState, setParameters } from "./api.js";
import { find, make, showFacts, showText } from "./dom.js";
import { ParameterPanel } from "./parameters.js";
import { Stage } from "./stage.js";

/** @import { Model, State } from "./api.js" */

const RETRY_MILLISECONDS = 1000;
/** A build that ends sooner is not announced: the notice would only flicker. */
const BRIEF_MILLISECONDS = 200;

/** @type {Model | null} */
let model = null;
/** @type {Stage | null} Without WebGL there is no picture, and the rest still works. */
let stage = null;
let stageFault = "";
let latestPick = 0;
let buildNotice = 0;
const parameters = new ParameterPanel((values) => setParameters(values).catch(complain));

/** @param {unknown} fault */
function complain(fault) {
  const message = fault instanceof Error ? fault.message : String(fault);
  showText("error", message);
  return message;
}

/**
 * @param {string} text
 * @param {boolean} isBad
 */
function showStatus(text, isBad) {
  clearTimeout(buildNotice);
  buildNotice = 0;
  Object.assign(find("status", HTMLElement), { textContent: text, className: isBad ? "bad" : "" });
}

/**
 * @param {number} id A face or an edge, or 0 for none.
 * @param {number} from Another to measure from, or 0.
 */
async function showPicked(id, from) {
  const turn = ++latestPick;
  const [picked, measured] = await Promise.all([
    model && id ? describe(model, id) : null,
    model && from ? measure(model, from, id) : null,
  ]);
  if (turn !== latestPick) return;
  stage?.showMeasurement(measured);
  find("measured", HTMLElement).hidden = !measured;
  showFacts("measured-facts", measured?.facts ?? []);
  find("picked", HTMLElement).hidden = !picked;
  if (!picked) return;
  showText("picked-title", picked.title);
  showFacts("picked-facts", picked.facts);
  showText("selector", picked.selector ?? "");
  showText("copy", picked.selector ? "Copy" : "");
  find("picked", HTMLElement).scrollIntoView({ block: "nearest" });
}

async function copySelector() {
  await navigator.clipboard.writeText(find("selector", HTMLElement).textContent);
  showText("copy", "Copied");
}

/** @param {string} format */
async function download(format) {
  const href = URL.createObjectURL(await exported(format));
  const stem = find("title", HTMLElement).textContent.replace(/\.geo$/, "");
  make("a", { href, download: `${stem}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {Model} loaded */
async function showModel(loaded) {
  model = loaded;
  stage?.show(loaded);
  const button = (/** @type {string} */ format) =>
    make("button", { onclick: () => download(format).catch(complain) }, `Download ${format.toUpperCase()}`);
  find("downloads", HTMLElement).replaceChildren(...loaded.formats.map(button));
  const picture = find("picture", HTMLImageElement);
  picture.hidden = !loaded.isImage;
  if (loaded.isImage) picture.src = `download/png?model=${loaded.number}`;
  await showPicked(0, 0);
  document.body.dataset.model = String(loaded.number);
}

/** @param {State} state */
function showState(state) {
  document.title = `${state.title} - geo`;
  showText("title", state.title);
  showText("error", state.error || stageFault);
  showFacts("facts", state.facts);
  showText("log", state.log);
  stage?.mark(state.places);
  find("log-section", HTMLElement).hidden = !state.log;
  parameters.show(state);
  if (state.building) buildNotice ||= window.setTimeout(() => showStatus("Building…", false), BRIEF_MILLISECONDS);
  else showStatus(state.error ? "Failed" : `Built in ${state.milliseconds} ms`, Boolean(state.error));
}

async function follow() {
  for (let seen = 0; ; ) {
    try {
      const state = await nextState(seen);
      if (state.model !== null && state.model !== model?.number) await showModel(await loadModel());
      showState(state);
      seen = state.version;
    } catch {
      showStatus("geo has stopped", true);
      seen = 0;
      await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
    }
  }
}

try {
  stage = new Stage((id, from) => showPicked(id, from).catch(complain));
} catch (fault) {
  stageFault = complain(fault);
}
find("copy", HTMLElement).addEventListener("click", () => copySelector().catch(complain));
follow();
