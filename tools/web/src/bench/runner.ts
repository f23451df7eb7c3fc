// Drives the engine: assembling, and moving through a run in slices so that it can always be paused.
import { messageOf, notify } from "../dom";
import { ask } from "../engine/client";
import type { Build, Motion, State } from "../engine/protocol";
import { latest } from "../latest";
import { forEngine } from "../work/files";
import type { Project } from "../work/project";

export interface RunnerEvents {
  project(): Project;
  built(build: Build): void;
  moved(state: State): void;
}

export class Runner {
  readonly watches = new Set<string>();
  /** Whether a motion is under way. */
  moving = false;
  private state: State | null = null;
  private wantedStep = 0;
  private pauses = 0;
  private building: Promise<void> = Promise.resolve();
  private work: Promise<void> = Promise.resolve();

  constructor(private readonly events: RunnerEvents) {}

  /** Assembles the project as it now is, and goes back to its start. */
  build(): void {
    this.pause();
    this.building = this.buildLatest();
  }

  /** Running a program that has ended starts it again. */
  move(motion: Motion, backwards: boolean): void {
    if (this.state?.ending && motion === "resume" && !backwards) this.build();
    this.pause();
    const pauses = this.pauses;
    const task = async () => {
      if (!this.state) return;
      this.moving = true;
      try {
        let state = await ask("move", {
          motion,
          backwards,
          breakpoints: this.breakpoints(),
          watches: [...this.watches],
        });
        while (state.pause === "moving" && this.pauses === pauses) {
          this.show(state);
          state = await ask("proceed", { breakpoints: this.breakpoints() });
        }
        // A state that is still moving has no walkthrough.
        this.state = state.pause === "moving" ? await ask("seek", { step: state.step }) : state;
      } finally {
        this.moving = false;
        this.show(this.state);
      }
    };
    void this.building.then(() => this.enqueue(task));
  }

  seek(step: number): void {
    this.pause();
    this.wantedStep = step;
    void this.seekLatest();
  }

  /** Sets a register or a variable; or with `at`, the storage at that address. */
  assign(item: string, value: string, at = false): void {
    this.pause();
    void this.enqueue(async () => this.show(await ask("assign", { item, value, at })));
  }

  /** Resolves when all that has been asked for is done. */
  async settled(): Promise<void> {
    this.pause();
    await this.building;
    await this.work;
  }

  pause(): void {
    this.pauses++;
  }

  private readonly buildLatest = latest(() =>
    this.enqueue(async () => {
      const { files, settings } = this.events.project();
      this.state = null;
      const build = await ask("build", { files: await forEngine(files), settings });
      this.state = build.state;
      this.events.built(build);
    }),
  );

  private readonly seekLatest = latest(() =>
    this.enqueue(async () => {
      if (this.state) this.show(await ask("seek", { step: this.wantedStep }));
    }),
  );

  private enqueue(task: () => Promise<void>): Promise<void> {
    return (this.work = this.work.then(task).catch((error: unknown) => {
      notify(messageOf(error));
    }));
  }

  private show(state: State): void {
    this.state = state;
    this.events.moved(state);
  }

  private breakpoints() {
    return this.events
      .project()
      .files.flatMap(({ name, breakpoints }) => breakpoints.map((line) => ({ file: name, line })));
  }
}
