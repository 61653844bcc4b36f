package dev.saltus.engine.linearization;

import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Which parts of some expressions have an effect at a frame. A workspace for one thread. */
public final class ActiveBranches {
  /** Relative to what a switch compares, a distance that rounding accounts for. */
  private static final double ROUNDING = 1e-14;

  private final Plant plant;
  private final List<Node> roots;
  private final List<Node> order;
  private final Map<Node, Integer> places = new HashMap<>();
  private final BitSet varying;
  private final Kernel kernel;
  private final double[] values;
  private @Nullable List<Node> taken;

  public ActiveBranches(OpenPlant open, List<Node> roots) {
    this.plant = open.plant;
    this.roots = roots;
    this.order = Node.inOrder(roots);
    this.varying = Node.dependents(roots, open.realSlots::get);
    order.forEach(node -> places.put(node, places.size()));
    this.kernel = open.compiler.values(order);
    this.values = kernel.newOutput();
  }

  public ActiveBranches at(double[] frame) {
    kernel.evaluate(frame, values);
    taken = null;
    return this;
  }

  double value(Node node) {
    return values[Objects.requireNonNull(places.get(node))];
  }

  /** The nodes that the roots read and that a real variable can move, inner ones first. */
  List<Node> taken() {
    if (taken == null) {
      taken = findTaken();
    }
    return taken;
  }

  private List<Node> findTaken() {
    BitSet read = new BitSet();
    roots.forEach(root -> read.set(root.id()));
    List<Node> found = new ArrayList<>();
    for (int i = order.size() - 1; i >= 0; i--) {
      Node node = order.get(i);
      if (read.get(node.id()) && varying.get(node.id())) {
        found.add(node);
        argumentsRead(node).forEach(argument -> read.set(argument.id()));
      }
    }
    Collections.reverse(found);
    return found;
  }

  private List<Node> argumentsRead(Node node) {
    if (node.op() == Op.SELECT) {
      return List.of(node.argument(0), node.argument(value(node.argument(0)) == 1 ? 1 : 2));
    }
    return node.arguments();
  }

  public List<Node> switches() {
    return taken().stream().filter(node -> node.op().isSwitch()).toList();
  }

  /** The switches on whose surfaces the frame lies. */
  List<Node> touched() {
    return switches().stream()
        .filter(node -> Math.abs(distance(node)) <= ROUNDING * size(node.argument(0)))
        .toList();
  }

  /** The steps of floors, and the inner breakpoints of tables, on which the frame lies. */
  public List<String> touchedSteps() {
    List<String> found = new ArrayList<>();
    for (Node node : taken()) {
      if (node.op().isStaircase()) {
        double at = value(node.argument(0));
        DoubleStream steps =
            node.op() == Op.FLOOR
                ? DoubleStream.of(Math.rint(at))
                : Arrays.stream(node.table(), 1, node.table().length - 1);
        steps
            .filter(step -> Math.abs(at - step) <= ROUNDING * Math.abs(at))
            .forEach(
                step -> found.add(plant.print(node.argument(0)) + " == " + Words.number(step)));
      }
    }
    return found;
  }

  private double size(Node node) {
    boolean sum = node.op() == Op.ADD || node.op() == Op.SUBTRACT;
    return Math.abs(value(node)) + (sum ? size(node.argument(0), node.argument(1)) : 0);
  }

  private double size(Node a, Node b) {
    return Math.abs(value(a)) + Math.abs(value(b));
  }

  /** How far a switch's first argument is above its second, or above zero. */
  double distance(Node node) {
    return value(node.argument(0)) - (node.arguments().size() > 1 ? value(node.argument(1)) : 0);
  }

  /** The equation of a switch's surface. */
  public String surface(Node node) {
    return plant.print(node.argument(0))
        + " == "
        + (node.arguments().size() > 1 ? plant.print(node.argument(1)) : "0");
  }

  /**
   * The first few functions that are at the edge of their domain, where their slope is infinite.
   */
  List<String> steepPoints() {
    return taken().stream()
        .filter(this::isSteep)
        .limit(3)
        .map(
            node ->
                plant.print(node)
                    + " has an infinite slope where "
                    + plant.print(node.argument(0))
                    + " = "
                    + Words.number(value(node.argument(0))))
        .toList();
  }

  /** Whether an exponential is too small for a number to hold, and so passes for zero. */
  public boolean underflows() {
    return taken().stream().anyMatch(node -> node.op() == Op.EXP && value(node) < 1e-290);
  }

  private boolean isSteep(Node node) {
    return switch (node.op()) {
      case SQRT -> value(node.argument(0)) == 0;
      case POW ->
          value(node.argument(0)) == 0 && !node.isWholePower() && value(node.argument(1)) < 1;
      case ASIN, ACOS, ACOSH -> Math.abs(value(node.argument(0))) == 1;
      default -> false;
    };
  }
}
