package dev.saltus.engine.model;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** One vector function of a hybrid system. Each of its kernels is compiled when first asked for. */
public final class Equations {
  private static final int MOST_VALUES_SHOWN = 6;

  private final Plant plant;
  private final FunctionCompiler compiler;
  private final int[] columnSlots;
  private final List<Node> live;
  private final List<Node> frozen;
  private final IntFunction<String> label;
  private final Roots roots;

  // Threads may race to fill these; kernels are immutable and each would get an equal one.
  private @Nullable Kernel values;
  private @Nullable Kernel jacobian;
  private @Nullable Kernel roundingBounds;
  private @Nullable Equations regularized;

  Equations(
      Plant plant,
      FunctionCompiler compiler,
      int[] columnSlots,
      List<Node> live,
      List<Node> frozen,
      Roots roots,
      IntFunction<String> label) {
    this.plant = plant;
    this.compiler = compiler;
    this.columnSlots = columnSlots;
    this.live = live;
    this.frozen = frozen;
    this.roots = roots;
    this.label = label;
  }

  public int size() {
    return frozen.size();
  }

  /** What an entry is, for a message. */
  public String label(int entry) {
    return label.apply(entry);
  }

  /** The expressions as they are compiled. */
  public List<Node> nodes() {
    return frozen;
  }

  public Kernel values() {
    if (values == null) {
      values = compiler.values(frozen);
    }
    return values;
  }

  /** The values and their derivatives by {@link HybridSystem#columnSlots}. */
  public Kernel jacobian() {
    if (jacobian == null) {
      jacobian = compiler.jacobian(frozen, columnSlots);
    }
    return jacobian;
  }

  /** The same function with no infinite slope at the zero of a root: see {@link Roots}. */
  public Equations regularized() {
    if (regularized == null) {
      regularized =
          new Equations(plant, compiler, columnSlots, live, roots.regularize(frozen), roots, label);
    }
    return regularized;
  }

  /** For each value, how far rounding can move it. */
  public Kernel roundingBounds() {
    if (roundingBounds == null) {
      roundingBounds = compiler.roundingBounds(frozen);
    }
    return roundingBounds;
  }

  /** Says which operation makes an entry not finite at a frame, when, and with which values. */
  public String explain(int entry, double[] frame) {
    List<Node> order = Node.inOrder(List.of(live.get(entry)));
    Kernel kernel = compiler.values(order);
    double[] output = kernel.newOutput();
    kernel.evaluate(frame, output);
    Map<Node, Double> valueOf = new HashMap<>();
    for (int i = 0; i < order.size(); i++) {
      valueOf.put(order.get(i), output[i]);
    }

    Node culprit = live.get(entry);
    String place = label.apply(entry);
    for (Node cause = culprit; cause != null; cause = causeOf(culprit, valueOf)) {
      culprit = cause;
      if (plant.isNamed(culprit) && !plant.print(culprit).equals(label.apply(entry))) {
        place = plant.print(culprit) + ", for " + label.apply(entry);
      }
    }
    String problem =
        Double.isInfinite(valueOf.getOrDefault(culprit, 0.0)) ? "is infinite" : "is not a number";
    return plant.expand(culprit)
        + " "
        + problem
        + " at t = "
        + Words.number(frame[Plant.TIME_SLOT])
        + valuesUnder(culprit, valueOf)
        + " (in "
        + place
        + ")";
  }

  /** The argument from which a node inherits not being finite, or null if it is the source. */
  private static @Nullable Node causeOf(Node node, Map<Node, Double> valueOf) {
    List<Node> read = node.arguments();
    if (node.op() == Op.SELECT) {
      double condition = valueOf.getOrDefault(node.argument(0), Double.NaN);
      read = List.of(node.argument(condition == 1 ? 1 : condition == 0 ? 2 : 0));
    }
    return read.stream()
        .filter(a -> !Double.isFinite(valueOf.getOrDefault(a, 0.0)))
        .findFirst()
        .orElse(null);
  }

  private String valuesUnder(Node culprit, Map<Node, Double> valueOf) {
    List<Node> shown = new ArrayList<>(culprit.arguments());
    shown.addAll(
        Node.inOrder(culprit.arguments()).stream()
            .filter(node -> node.op() == Op.VARIABLE)
            .toList());
    List<String> parts =
        shown.stream()
            .filter(
                node ->
                    !node.isConstant()
                        && !(node.op() == Op.VARIABLE && node.slot() == Plant.TIME_SLOT))
            .distinct()
            .limit(MOST_VALUES_SHOWN)
            .map(
                node ->
                    plant.print(node)
                        + " = "
                        + Words.number(valueOf.getOrDefault(node, Double.NaN)))
            .toList();
    return parts.isEmpty() ? "" : ", where " + String.join(", ", parts);
  }
}
