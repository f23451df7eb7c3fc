// The project that this tab has open, saved at every change, while other tabs may be saving it too.
//
// A tab takes over another's changes if they were made on top of its own. If not, it goes on in a copy: no tab ever
// writes over what it has not seen.
import { notify } from "../dom";
import { keep, keepTab, tab } from "../saved";
import { serialize, type Project } from "./project";
import { isOwn, load, newKey, store, stored } from "./shelf";

const writer = Math.random().toString(36).slice(2, 10);
const writersRemembered = 8;
let saves = 0;

export class Draft {
  /** What was under the key when this tab last read or wrote it. */
  private seen: string | null;
  private lastSave = 0;

  constructor(
    public key: string,
    public project: Project,
  ) {
    this.seen = stored(key);
    this.claim();
  }

  /** The first change to an example makes a copy of it. */
  save(): void {
    const current = stored(this.key);
    if (current !== null && current !== this.seen) this.fork();
    else if (!isOwn(this.key)) this.key = newKey();
    this.lastSave = ++saves;
    const others = Object.entries(this.project.saves ?? {}).filter(([name]) => name !== writer);
    this.project.saves = { ...Object.fromEntries(others.slice(-writersRemembered)), [writer]: saves };
    this.seen = serialize(this.project);
    this.key = store(this.key, this.seen);
    this.claim();
  }

  /** Looks for another tab's changes. Returns whether the project has been replaced by them. */
  catchUp(): boolean {
    const theirs = stored(this.key) === this.seen ? null : load(this.key);
    if (!theirs) return false;
    if ((theirs.saves?.[writer] ?? 0) < this.lastSave) {
      this.save();
      return false;
    }
    this.project = theirs;
    this.seen = stored(this.key);
    return true;
  }

  private fork(): void {
    this.key = newKey();
    notify("Another tab changed this program at the same time. Both versions are under Your work.");
  }

  private claim(): void {
    tab.open = this.key;
    keepTab();
    keep("open", this.key);
  }
}
