// What the server sends and takes. `routes.rs`, `worker.rs` and `desk.rs` are the other end.

type Point = [number, number];
type Box = [Point, Point];

/** Things that are drawn alike. In `points`, NaN ends a path and Infinity a shape. */
interface Trace {
  label: string;
  colour: string;
  width: number;
  dashed: boolean;
  marker: [string, number] | null;
  fill: "inside" | "outside" | "relief" | null;
  outline: string | null;
  points: Float64Array;
}

/** All that no edit changes. */
interface Ground {
  title: string | null;
  labels: "all" | "auto" | "none";
  names: string[];
  axes: string[];
  formats: string[];
  canBeBuilt: boolean;
  caveat: string | null;
  caption: string | null;
  bounds: Box;
  scaleBars: [number, string][];
  shades: Trace[];
  meridians: Trace[];
  parallels: Trace[];
}

interface Account {
  size: string;
  measure: string;
  amount: string;
  length: string | null;
  change: string | null;
  standing: string;
  slack: string | null;
  lists: { heading: string; total: string; links: [string, string][]; unlisted: number }[];
  warnings: string[];
}

interface Switches {
  slack: number | null;
  built: boolean;
}

/** One tree. A site keeps its key while others come and go. */
interface Frame {
  traces: Trace[];
  keys: Float64Array;
  places: Float64Array;
  coordinates: Float64Array;
  addedNames: Record<number, string | null>;
  account: Account;
  cost: number | null;
  switches: Switches;
  estimate: { steps: number; traces: Trace[]; lines: string[] } | null;
  canUndo: boolean;
  canRedo: boolean;
}

interface Answer {
  frame: Frame | null;
  done: number;
  working: boolean;
  progress: string | null;
  notice: string | null;
}

interface Radius {
  traces: Trace[];
  words: string;
}

/** A place on the map with the length of a pixel there, or the sites' own coordinates. */
type Place = { at: Point; pixel: number } | number[];
type Edit = { move: { site: number; to: Place } } | { add: Place } | { remove: number } | { switch: Switches };
type Action =
  | { preview: Edit }
  | { commit: Edit }
  | { estimate: number | null }
  | "release"
  | "undo"
  | "redo"
  | "restart"
  | "cancel";
