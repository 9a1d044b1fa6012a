// The part of the map that is in view. It never changes: panning and zooming give another.

/** A fitted view is this many times as large as what it holds. */
const SPARE = 1.25;

export class Viewport {
  /**
   * @param {Point} centre
   * @param {number} pixel The length of a pixel on the map.
   * @param {Point} size In pixels.
   */
  constructor(centre, pixel, size) {
    this.centre = centre;
    this.pixel = pixel;
    this.size = size;
  }

  /**
   * @param {Box} box
   * @param {Point} size
   */
  static fitting([low, high], size) {
    const pixel = SPARE * Math.max((high[0] - low[0]) / size[0], (high[1] - low[1]) / size[1]);
    return new Viewport([(low[0] + high[0]) / 2, (low[1] + high[1]) / 2], pixel || 1 / size[0], size);
  }

  /** @returns {Point} */
  get middle() {
    return [this.size[0] / 2, this.size[1] / 2];
  }

  /** @returns {Box} */
  get box() {
    return [this.toMap([0, this.size[1]]), this.toMap([this.size[0], 0])];
  }

  /** @param {number} x */
  across(x) {
    return this.size[0] / 2 + (x - this.centre[0]) / this.pixel;
  }

  /** @param {number} y */
  down(y) {
    return this.size[1] / 2 - (y - this.centre[1]) / this.pixel;
  }

  /**
   * @param {Point} place
   * @returns {Point}
   */
  toScreen([x, y]) {
    return [this.across(x), this.down(y)];
  }

  /**
   * @param {Point} spot
   * @returns {Point}
   */
  toMap([x, y]) {
    const [middleX, middleY] = this.middle;
    return [this.centre[0] + (x - middleX) * this.pixel, this.centre[1] - (y - middleY) * this.pixel];
  }

  /**
   * Whether a spot on the screen is in view.
   * @param {number} x
   * @param {number} y
   */
  shows(x, y) {
    return x >= 0 && y >= 0 && x <= this.size[0] && y <= this.size[1];
  }

  /**
   * The view in which what lay at the spot `from` lies at `to`, and a pixel has this length.
   * @param {Point} from
   * @param {Point} to
   * @param {number} pixel
   */
  carried(from, to, pixel) {
    const [x, y] = this.toMap(from);
    const [middleX, middleY] = this.middle;
    return new Viewport([x - (to[0] - middleX) * pixel, y + (to[1] - middleY) * pixel], pixel, this.size);
  }
}
