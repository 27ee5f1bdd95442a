// The borders between a map's labels: the steps between its tiles, or those drawn out into curves.

const SMOOTHING_ROUNDS = 3;
// How far a corner moves to the middle of its neighbours in each round. More would swallow a lone tile.
const PULL = 0.4;

export class Borders {
  #columns;
  /** Pairs of corners, which are numbered row by row. */
  #edges = [];
  #square;
  #smooth;

  constructor(labels, columns) {
    this.#columns = columns;
    const rows = Math.ceil(labels.length / columns);
    this.#square = Array.from({ length: (rows + 1) * (columns + 1) }, (_, corner) => [
      corner % (columns + 1),
      Math.floor(corner / (columns + 1)),
    ]);
    for (let neuron = 0; neuron < rows * columns; neuron++) {
      const [, topRight, bottomRight, bottomLeft] = this.#cornersOf(neuron);
      const differs = (other) => labels[other] !== labels[neuron];
      if ((neuron + 1) % columns && differs(neuron + 1)) this.#edges.push([topRight, bottomRight]);
      if (neuron < (rows - 1) * columns && differs(neuron + columns))
        this.#edges.push([bottomLeft, bottomRight]);
    }
    const isInside = ([x, y]) => x > 0 && x < columns && y > 0 && y < rows;
    this.#smooth = this.#square;
    for (let round = 0; round < SMOOTHING_ROUNDS; round++)
      this.#smooth = pulledTaut(this.#smooth, this.#edges, isInside);
  }

  /** With a smoothness from 0 to 1: the path of all borders, and a function from tiles to their area. */
  paths(smoothness) {
    const places = this.#square.map((place, n) => blend([place, this.#smooth[n]], smoothness));
    const through = (runs) => {
      const path = new Path2D();
      for (const [first, ...rest] of runs) {
        path.moveTo(...places[first]);
        for (const corner of rest) path.lineTo(...places[corner]);
      }
      return path;
    };
    return [through(this.#edges), (neurons) => through(neurons.map((n) => this.#cornersOf(n)))];
  }

  /** Clockwise from the top left. */
  #cornersOf(neuron) {
    const first = neuron + Math.floor(neuron / this.#columns);
    return [first, first + 1, first + this.#columns + 2, first + this.#columns + 1];
  }
}

export const blend = ([from, to], share) => from.map((part, n) => part + share * (to[n] - part));

function pulledTaut(places, edges, mayMove) {
  const neighbours = places.map(() => []);
  for (const [one, other] of edges) {
    neighbours[one].push(places[other]);
    neighbours[other].push(places[one]);
  }
  return places.map((place, corner) => {
    const own = neighbours[corner];
    if (!own.length || !mayMove(place)) return place;
    const middle = [0, 1].map((axis) => own.reduce((sum, at) => sum + at[axis], 0) / own.length);
    return blend([place, middle], PULL);
  });
}
