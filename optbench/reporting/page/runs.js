// The table of every run, which sorts and filters, and the dialog that shows single runs.

const STOPS = {
  gap: "It reached the gap that it was given",
  time_limit: "The time ran out",
  solver_limit: "The solver reached a limit of its own",
  memory: "The memory ran out",
  finished: "It ended by its own choice",
};
const RUN_FILTERS = {
  "All runs": () => true,
  "Without a proof": (data, run) => !data.runs.proved[run],
  "With a proof": (data, run) => data.runs.proved[run],
  Failed: (data, run) => !FINISHED.includes(data.statuses[data.runs.status[run]]),
};
const spaced = (word) => word?.replaceAll("_", " ") ?? null;
const RUN_COLUMNS = [
  { title: "Case", text: (data, run) => data.cases[data.runs.case[run]] },
  { title: "Method", text: (data, run) => data.methods[data.runs.method[run]] },
  { title: "Seed", key: "seed", format: String },
  { title: "Status", text: (data, run) => spaced(data.statuses[data.runs.status[run]]) },
  { title: "Ended by", text: (data, run) => spaced(data.stops[data.runs.stop[run]]) },
  ...["objective", "bound", "gap", "seconds", "peak_memory"].map((key) => ({ ...FACTS[key], key })),
];

class RunTable extends PagedTable {
  constructor(details, data) {
    const figure = details.querySelector("figure");
    const labelled = (text, tag, name, more) =>
      element("label", {}, `${text} `, element(tag, { name, autocomplete: "off", ...more }));
    const scroll = figure.querySelector(".scroll");
    scroll.before(
      element(
        "div",
        { class: "controls" },
        labelled("Words", "input", "words", { type: "search", placeholder: "Of case, method or status" }),
        labelled("Show", "select", "filter"),
      ),
    );
    const turns = ["Previous", "Next"].map((text) => element("button", { name: text.toLowerCase() }, text));
    scroll.after(element("div", { class: "controls" }, ...turns, element("output", { "aria-live": "polite" })));
    figure.querySelector(".cut")?.remove();
    figure.classList.add("paged");
    super(figure, data, "run");
    for (const name of Object.keys(RUN_FILTERS)) this.control("filter").add(new Option(name));
    this.begin();
  }

  value({ text, key }, run) {
    return text ? text(this.data, run) : (this.data.runs[key]?.[run] ?? null);
  }

  choose() {
    const wanted = hasAllWords(this.control("words").value);
    const passes = RUN_FILTERS[this.control("filter").value];
    const words = (run) => RUN_COLUMNS.map(({ text }) => text?.(this.data, run) ?? "").join(" ");
    this.rows = [...this.data.runs.id.keys()].filter((run) => passes(this.data, run) && wanted(words(run)));
    if (this.sorted !== null) this.sort((run) => this.value(RUN_COLUMNS[this.sorted], run));
    return RUN_COLUMNS.map(({ title, text }, at) => this.heading(title, at, text ? (at === 1 ? "pinned" : null) : "number"));
  }

  row(run) {
    const cells = RUN_COLUMNS.map((column, at) => {
      const value = this.value(column, run);
      let content = value === null ? "–" : (column.format?.(value) ?? value);
      if (column.title === "Status") {
        content = element("button", {}, content);
        content.onclick = () => showRuns(this.data, [run]);
      }
      return element("td", { class: column.key ? "number" : at === 1 ? "name pinned" : "name" }, content);
    });
    return element("tr", {}, ...cells);
  }
}

function showRuns(data, runs) {
  const dialog = document.querySelector("dialog");
  const [name, method] = RUN_COLUMNS.slice(0, 2).map(({ text }) => text(data, runs[0]));
  const title = element("h3", {}, `${method} on ${name}`);
  dialog.querySelector("div").replaceChildren(title, ...runs.map((run) => runSection(data, run)));
  dialog.showModal();
}

function runSection({ runs, statuses, stops, reasons, tails }, run) {
  const link = (ending, text) =>
    element(IS_AT_HOME ? "a" : "span", { href: IS_AT_HOME ? `../runs/${encodeURIComponent(runs.id[run])}.${ending}` : null }, text);
  const facts = Object.entries(FACTS).flatMap(([key, { title, format }]) => {
    const value = runs[key]?.[run] ?? null;
    return value === null ? [] : [element("dt", {}, title), element("dd", {}, format(value))];
  });
  const [why, gap] = [STOPS[stops[runs.stop[run]]], runs.gap?.[run] ?? null];
  const rest = gap !== null ? `a gap of ${FACTS.gap.format(gap)} %` : `no ${runs.objective?.[run] == null ? "solution" : "bound"}`;
  const log = runs.has_log[run] ? IS_AT_HOME && link("log", "Log") : " No log";
  const parts = [
    element("h4", {}, `Seed ${runs.seed[run]}${runs.permutation[run] ? `, permutation ${runs.permutation[run]}` : ""}: ${spaced(statuses[runs.status[run]])}`),
    why && element("p", {}, `No proof. ${why}, with ${rest}.`),
    runs.reason[run] >= 0 && element("p", {}, reasons[runs.reason[run]]),
    element("p", {}, link("json", `Record ${runs.id[run]}`), log || ""),
    element("dl", {}, ...facts),
    ...traceChart(runs.trace[run], runs.points[run], runs.seconds[run], runs.proved[run]),
    run in tails && element("pre", {}, tails[run]),
  ];
  return element("section", {}, ...parts.filter(Boolean));
}
