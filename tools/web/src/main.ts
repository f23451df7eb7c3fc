import "@fontsource/ibm-plex-mono/latin-400.css";
import "@fontsource/ibm-plex-mono/latin-600.css";
import "@fontsource/ibm-plex-sans/latin-400.css";
import "@fontsource/ibm-plex-sans/latin-600.css";
import "./styles/base.css";
import "./styles/bench.css";
import "./styles/editor.css";
import "./styles/float.css";
import "./styles/formula.css";
import "./styles/kepler.css";
import "./styles/lessons.css";

import { Bench } from "./bench/view";
import { fill, h, messageOf, notify } from "./dom";
import { ask } from "./engine/client";
import type { Catalog } from "./engine/protocol";
import { floatView } from "./float/view";
import { FormulaView } from "./formula/view";
import { KeplerView } from "./kepler/view";
import { lessonsView } from "./lessons/view";
import { manualView } from "./manual/view";
import { addressOf, currentRoute, type View } from "./routes";
import { keep, keptKeys, tab } from "./saved";

declare global {
  interface Window {
    /** The engine, for the browser's console: `await s360.ask("hex", { value: "0.1" })`. */
    s360: { ask: typeof ask };
  }
}

function route(main: HTMLElement, catalog: Catalog): void {
  const bench = new Bench(catalog);
  const views = new Map<string, View>([
    ["bench", bench],
    ["formula", new FormulaView()],
    ["float", floatView(catalog)],
    ["kepler", new KeplerView()],
    ["lessons", lessonsView()],
    ["manual", manualView()],
  ]);
  const show = () => {
    const { view: name, query } = currentRoute();
    const view = views.get(name) ?? bench;
    for (const link of document.querySelectorAll<HTMLAnchorElement>("body > header nav a")) {
      link.ariaCurrent = views.get(link.hash.slice(1)) === view ? "page" : null;
    }
    if (main.firstChild !== view.element) fill(main, view.element);
    scrollTo(0, 0);
    void view.show(query);
  };
  const firstVisit = !location.hash && !tab.open && keptKeys().length === 0;
  if (firstVisit) history.replaceState(history.state, "", addressOf("lessons", { n: "1" }));
  keep("visited", "yes");
  addEventListener("hashchange", show);
  show();
}

window.s360 = { ask };
addEventListener("unhandledrejection", (event) => {
  notify(messageOf(event.reason));
});

const main = document.querySelector("main") ?? document.body;
ask("catalog", {}).then(
  (catalog) => {
    route(main, catalog);
  },
  (error: unknown) => {
    fill(main, h("p", { class: "page alarm" }, messageOf(error)));
  },
);
