package dev.saltus.engine.linalg;

import dev.saltus.engine.run.Budget;
import java.util.Arrays;
import java.util.PriorityQueue;

/**
 * An order of elimination with little fill-in: always the node with the fewest neighbours, in the
 * graph of the matrix plus its transpose (Tinney and Walker). A band stays a band, however its
 * variables are numbered. It costs about as much as one factorisation.
 */
final class MinimumDegree {
  final int[] order;

  /** The multiplications of a factorisation that pivots on the diagonal. */
  double work;

  private final int[][] neighbours;
  private final boolean[] placed;
  private final int[] merged;

  MinimumDegree(int size, int[] starts, int[] rows) {
    order = new int[size];
    neighbours = new int[size][];
    placed = new boolean[size];
    merged = new int[size];
    int[] degrees = new int[size];
    forEachEdge(starts, rows, (a, b) -> degrees[a]++);
    // A node that meets nearly all others, as a sum over the states does, would be merged each
    // time.
    int end = size;
    for (int node = size - 1; node >= 0; node--) {
      if (degrees[node] > 20 * Math.sqrt(size)) {
        placed[node] = true;
        order[--end] = node;
        work += Math.pow(size - end, 2);
      }
    }
    connect(starts, rows, degrees);
    eliminate(end);
  }

  private record Waiting(int degree, int ticket, int node) implements Comparable<Waiting> {
    @Override
    public int compareTo(Waiting other) {
      return degree != other.degree
          ? Integer.compare(degree, other.degree)
          : Integer.compare(ticket, other.ticket);
    }
  }

  private interface EdgeVisitor {
    void visit(int from, int to);
  }

  private void forEachEdge(int[] starts, int[] rows, EdgeVisitor visitor) {
    for (int column = 0; column < order.length; column++) {
      for (int e = starts[column]; e < starts[column + 1]; e++) {
        if (rows[e] != column && !placed[column] && !placed[rows[e]]) {
          visitor.visit(column, rows[e]);
          visitor.visit(rows[e], column);
        }
      }
    }
  }

  private void connect(int[] starts, int[] rows, int[] mostEdges) {
    int[] counts = new int[order.length];
    Arrays.setAll(neighbours, node -> new int[placed[node] ? 0 : mostEdges[node]]);
    forEachEdge(starts, rows, (a, b) -> neighbours[a][counts[a]++] = b);
    for (int node = 0; node < order.length; node++) {
      int[] list = neighbours[node];
      Arrays.sort(list, 0, counts[node]);
      int distinct = 0;
      for (int i = 0; i < counts[node]; i++) {
        if (i == 0 || list[i] != list[i - 1]) {
          merged[distinct++] = list[i];
        }
      }
      neighbours[node] = Arrays.copyOf(merged, distinct);
    }
  }

  private void eliminate(int count) {
    // Of two alike the longer waiting goes first. A chain is then eaten from both ends in turn, and
    // the processor overlaps the two.
    PriorityQueue<Waiting> queue = new PriorityQueue<>();
    int tickets = 0;
    for (int node = 0; node < order.length; node++) {
      queue.add(new Waiting(neighbours[node].length, tickets++, node));
    }
    for (int step = 0; step < count; ) {
      Waiting next = queue.remove();
      int node = next.node;
      if (placed[node] || next.degree != neighbours[node].length) {
        continue;
      }
      Budget.stopIfInterrupted();
      int[] clique = neighbours[node];
      if (clique.length == count - step - 1) {
        placeClique(node, step);
        return;
      }
      place(node, step++, clique.length + order.length - count);
      for (int other : clique) {
        int before = neighbours[other].length;
        neighbours[other] = union(neighbours[other], clique, node, other);
        if (neighbours[other].length != before) {
          queue.add(new Waiting(neighbours[other].length, tickets++, other));
        }
      }
    }
  }

  /** What is left is dense, so its order does not matter. */
  private void placeClique(int node, int first) {
    int[] clique = neighbours[node];
    for (int i = 0; i <= clique.length; i++) {
      place(i == 0 ? node : clique[i - 1], first + i, order.length - first - i - 1);
    }
  }

  private void place(int node, int step, double degree) {
    order[step] = node;
    placed[node] = true;
    neighbours[node] = new int[0];
    work += degree * degree;
  }

  /** Of two sorted lists, without two nodes. */
  private int[] union(int[] a, int[] b, int eliminated, int self) {
    int count = 0;
    for (int i = 0, j = 0; i < a.length || j < b.length; ) {
      int fromA = i < a.length ? a[i] : Integer.MAX_VALUE;
      int fromB = j < b.length ? b[j] : Integer.MAX_VALUE;
      int next = Math.min(fromA, fromB);
      i += fromA == next ? 1 : 0;
      j += fromB == next ? 1 : 0;
      if (next != eliminated && next != self) {
        merged[count++] = next;
      }
    }
    return Arrays.copyOf(merged, count);
  }
}
