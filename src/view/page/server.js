// The line to the server, which holds all edits. Actions go out in order, and answers come in as they are ready.

import { fetchPackets } from "./packet.js";

const RETRY_MILLISECONDS = 1000;
const GONE = "steiner-adapt does not answer. If it has been ended, this page can be closed.";

export class Server {
  /** @type {Promise<unknown>} */
  #sent = Promise.resolve();
  /** @type {Action | null} */
  #latest = null;
  #unsent = 0;
  /** @type {{ ticket: number, resolve: () => void }[]} */
  #awaited = [];
  /** @type {Answer} */
  #answer = { frame: null, done: 0, working: true, progress: null, notice: null };
  /** @type {string | null} */
  #trouble = null;

  /**
   * @param {(frame: Frame) => void} onFrame
   * @param {(isBusy: boolean, progress: string | null, notice: string | null) => void} onStatus
   */
  constructor(onFrame, onStatus) {
    this.onFrame = onFrame;
    this.onStatus = onStatus;
  }

  /** Whether an action has yet to be dealt with. */
  get isAhead() {
    return this.#unsent > 0 || this.#awaited.length > 0;
  }

  get isBusy() {
    return this.isAhead || this.#answer.working;
  }

  /**
   * It resolves when the action has been dealt with. A preview that a later action overtakes is never sent.
   * @param {Action} action
   * @returns {Promise<void>}
   */
  act(action) {
    this.#latest = action;
    this.#unsent += 1;
    this.#report();
    return new Promise((resolve) => {
      this.#sent = this.#sent.then(async () => {
        const isNeedless = typeof action === "object" && "preview" in action && action !== this.#latest;
        this.#awaited.push({ ticket: isNeedless ? 0 : await this.#send(action), resolve });
        this.#unsent -= 1;
        this.#report();
      });
    });
  }

  /** A browser has only six connections to a host, so a tab that is out of sight gives its own up. */
  async listen() {
    let line = new AbortController();
    document.addEventListener("visibilitychange", () => line.abort());
    for (;;) {
      line = new AbortController();
      if (document.hidden) await new Promise((resolve) => line.signal.addEventListener("abort", resolve));
      try {
        for await (const answer of fetchPackets("answers", line.signal)) this.#receive(/** @type {Answer} */ (answer));
      } catch (error) {
        if (line.signal.aborted) continue;
        console.error(error);
      }
      this.#receive({ ...this.#answer, frame: null, done: Infinity, working: false, notice: GONE });
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }

  /** @param {Answer} answer */
  #receive(answer) {
    this.#answer = answer;
    if (answer.frame) this.onFrame(answer.frame);
    this.#report();
  }

  /**
   * Returns the action's ticket, or 0 if it was not taken.
   * @param {Action} action
   */
  async #send(action) {
    const response = await fetch("action", { method: "POST", body: JSON.stringify(action) }).catch(() => null);
    this.#trouble = response?.ok ? null : ((await response?.text().catch(() => null)) ?? GONE);
    return Number(response?.headers.get("ticket") ?? 0);
  }

  #report() {
    const { done, progress, notice } = this.#answer;
    for (const { ticket, resolve } of this.#awaited) if (ticket <= done) resolve();
    this.#awaited = this.#awaited.filter(({ ticket }) => ticket > done);
    this.onStatus(this.isBusy, progress, this.#trouble ?? notice);
  }
}
