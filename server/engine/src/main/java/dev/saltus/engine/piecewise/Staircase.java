package dev.saltus.engine.piecewise;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A {@code floor}, or the search among a table's breakpoints, as two surfaces however many steps it
 * has. They lie on neighbouring steps, one of even and one of odd number, and two slots say which.
 * Their sides tell three treads apart, and the integrator moves the pair along as the state climbs.
 */
public final class Staircase {
  private static final int FEW_STEPS = 64;

  /** The surfaces on the even and on the odd step. */
  private final int[] surfaces;

  private final int firstSlot;
  private final double @Nullable [] breakpoints;

  public Staircase(Node written, int firstSlot, int evenSurface, int oddSurface) {
    this.surfaces = new int[] {evenSurface, oddSurface};
    this.firstSlot = firstSlot;
    this.breakpoints = written.op() == Op.RANK ? written.table() : null;
  }

  /**
   * How far a table's argument is from each of its breakpoints, which is what an optimiser needs to
   * rest on one. It gives none for a floor or a long table.
   */
  public static List<Node> distances(Graph graph, Node staircase) {
    if (staircase.op() == Op.FLOOR || staircase.table().length > FEW_STEPS) {
      return List.of();
    }
    return Arrays.stream(staircase.table())
        .mapToObj(step -> graph.subtract(staircase.argument(0), graph.constant(step)))
        .toList();
  }

  /** Whether the argument has reached the step that a slot names. */
  public static Node reaches(Graph graph, Node staircase, int slot) {
    Node step = graph.variable(slot);
    Node level = staircase.op() == Op.RANK ? graph.lookup(staircase.table(), step) : step;
    return graph.apply(Op.AT_LEAST, staircase.argument(0), level);
  }

  /**
   * A staircase's value on the three treads around its pair of steps. The outer floor changes
   * nothing, but shows that the value does not move between two switches.
   */
  public static Node aroundSteps(Graph graph, Node staircase, int firstSlot) {
    Node both = graph.add(graph.variable(firstSlot), graph.variable(firstSlot + 1));
    Node below =
        graph.add(
            graph.multiply(0.5, both), graph.constant(staircase.op() == Op.RANK ? -0.5 : -1.5));
    Node reached =
        graph.add(reaches(graph, staircase, firstSlot), reaches(graph, staircase, firstSlot + 1));
    return graph.apply(Op.FLOOR, graph.add(below, reached));
  }

  /** The surface on the step of a parity, 0 or 1. */
  public int surface(int parity) {
    return surfaces[parity];
  }

  /** The slot that holds the number of the step of a parity. */
  public int slot(int parity) {
    return firstSlot + parity;
  }

  public boolean isEndless() {
    return breakpoints == null;
  }

  /** Where a step lies. */
  public double level(double step) {
    return breakpoints == null ? step : breakpoints[(int) step];
  }

  /** The last step that is not above a value. */
  public double stepAt(double value) {
    if (breakpoints == null) {
      return Math.floor(value);
    }
    int found = Arrays.binarySearch(breakpoints, value + 0.0);
    return found >= 0 ? found : -found - 2;
  }

  /** The nearest step that can be the lower one of a pair. */
  public double withinRange(double step) {
    return breakpoints == null ? step : Math.max(0, Math.min(breakpoints.length - 2, step));
  }
}
