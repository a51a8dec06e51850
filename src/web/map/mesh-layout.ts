// A meshed network laid out so that distances on the page follow distances in the graph: pivot multidimensional
// scaling (Brandes and Pich, 2006). It takes a few breadth-first searches, whatever the network's size.
import { boxOf, type Graph, type Place, spread } from "./graph.js";

const PIVOTS = 24;
const POWER_ITERATIONS = 50;

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const dot = (a: number[], b: number[]): number => a.reduce((sum, value, at) => sum + value * b[at], 0);

/** One unit along its longer side. */
export function layOutMesh(graph: Graph): Place[] {
  const rows = doubleCentre(pivotDistances(graph).map((row) => row.map((hops) => hops ** 2)));
  const [xs, ys] = leadingAxes(rows.map((a) => rows.map((b) => dot(a, b)))).map((axis) => {
    const along = graph.ids.map((_, node) => rows.reduce((sum, row, pivot) => sum + row[node] * axis[pivot], 0));
    // The projection grows with the square of the network's extent along the axis.
    const scale = dot(along, along) ** 0.25 || 1;
    return along.map((value) => value / scale);
  });
  const places = xs.map((x, node): Place => [x, ys[node]]);
  const [left, bottom, right, top] = boxOf(places);
  const size = Math.max(right - left, top - bottom) || 1;
  return places.map(([x, y]) => [x / size, y / size]);
}

/** Hops from each pivot to every node. Each pivot is the node farthest from those before it. */
function pivotDistances(graph: Graph): number[][] {
  const nearest = graph.ids.map(() => Infinity);
  const rows: number[][] = [];
  for (let pivot = 0; rows.length < Math.min(PIVOTS, nearest.length);) {
    const hops = graph.ids.map((_, node) => (node === pivot ? 0 : Infinity));
    let farthest = 0;
    spread(graph, [pivot], (node, parent) => void (farthest = hops[node] = hops[parent] + 1));
    rows.push(hops.map((value) => Math.min(value, farthest + 1)));
    for (const [node, value] of hops.entries()) nearest[node] = Math.min(nearest[node], value);
    pivot = nearest.reduce((best, value, node) => (value > nearest[best] ? node : best), 0);
  }
  return rows;
}

function doubleCentre(rows: number[][]): number[][] {
  const rowMeans = rows.map(mean);
  const columnMeans = rows[0].map((_, node) => mean(rows.map((row) => row[node])));
  const grandMean = mean(rowMeans);
  return rows.map((row, pivot) => row.map((value, node) => value - rowMeans[pivot] - columnMeans[node] + grandMean));
}

/** The two leading eigenvectors of a symmetric matrix, by power iteration. */
function leadingAxes(matrix: number[][]): number[][] {
  const axes: number[][] = [];
  while (axes.length < 2) {
    let axis = matrix.map((_, at) => Math.sin((1 + at) * (1 + axes.length)));
    for (let round = 0; round < POWER_ITERATIONS; round++) {
      axis = matrix.map((row) => dot(row, axis));
      for (const known of axes) {
        const overlap = dot(axis, known);
        axis = axis.map((value, at) => value - overlap * known[at]);
      }
      const length = Math.hypot(...axis) || 1;
      axis = axis.map((value) => value / length);
    }
    axes.push(axis);
  }
  return axes;
}
