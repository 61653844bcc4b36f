package dev.saltus.engine.linearization;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;
import org.jspecify.annotations.Nullable;

/**
 * Takes the first-order Taylor expansion of some expressions in the states and inputs, with the
 * algebraic variables solved for and eliminated. A workspace for one thread.
 *
 * <p>Where there is no such expansion it throws a {@link NumericalFailure} whose detail is a clause
 * that names the cause.
 */
public final class Linearizer {
  /** How far, relative to a variable, to look for the other side of a surface. */
  private static final double NUDGE = 1e-7;

  private static final double AGREEMENT = 1e-9;

  /** What the user should know of the expansions so far. */
  public final Set<String> warnings = new LinkedHashSet<>();

  private final OpenPlant open;
  private final int rows;
  private final IntFunction<String> label;
  private final List<Node> roots;
  private final int[] columns;
  private final int[] slots;
  private final Jacobian jacobian;
  private final ActiveBranches branches;
  private final @Nullable RootFinder algebraics;

  /**
   * Prepares to expand.
   *
   * @param columns the coordinates to differentiate by; the others count as constants
   */
  public Linearizer(
      OpenPlant open, List<Node> expressions, IntFunction<String> label, int[] columns) {
    List<Node> residuals = open.plant.residuals();
    int[] algebraicSlots = IntStream.range(0, residuals.size()).map(open::algebraicSlot).toArray();
    this.open = open;
    this.rows = expressions.size();
    this.label = row -> row < rows ? label.apply(row) : open.label(open.states + row - rows);
    this.roots = Stream.concat(expressions.stream(), residuals.stream()).toList();
    this.columns = columns;
    this.slots =
        IntStream.concat(
                IntStream.of(columns).map(j -> open.slots[j]), IntStream.of(algebraicSlots))
            .toArray();
    this.jacobian = new Jacobian(roots, slots, open.compiler);
    this.branches = new ActiveBranches(open, roots);
    this.algebraics =
        residuals.isEmpty() ? null : new RootFinder(residuals, algebraicSlots, open.compiler);
  }

  /** Expands the laws by every coordinate. */
  static Linearizer ofLaws(OpenPlant open) {
    return new Linearizer(
        open, open.plant.laws(), open::label, IntStream.range(0, open.slots.length).toArray());
  }

  /** Expands the laws by the real states only. */
  public static Linearizer ofStates(OpenPlant open) {
    int[] real =
        IntStream.range(0, open.states).filter(i -> open.coordinates.get(i).isReal()).toArray();
    return new Linearizer(open, open.plant.laws(), open::label, real);
  }

  /** The expressions' values at a frame, or NaN, in an array that the next call overwrites. */
  public double[] values(double[] frame, Budget budget) {
    if (algebraics == null || algebraics.solveNear(frame, budget)) {
      jacobian.evaluate(frame);
    } else {
      Arrays.fill(jacobian.values, Double.NaN);
    }
    return jacobian.values;
  }

  /** An expansion good enough for an estimate: of any one side, with 0 for an infinite slope. */
  public AffineMap roughlyAt(double[] frame, Budget budget) {
    makeConsistent(frame, budget);
    jacobian.evaluate(frame);
    for (double[] row : jacobian.slopes) {
      Arrays.setAll(row, j -> Double.isFinite(row[j]) ? row[j] : 0);
    }
    return expansion(jacobian, frame);
  }

  /** Moves the frame's algebraic variables from their guesses to a solution. */
  public void makeConsistent(double[] frame, Budget budget) {
    if (algebraics != null && !algebraics.solveNear(frame, budget)) {
      throw new NumericalFailure(
          Reason.SINGULAR, "no solution of the algebraic equations was found from their guesses");
    }
  }

  /** The expansion at a frame, which is made consistent first. */
  public AffineMap at(double[] frame, Budget budget) {
    for (int j : columns) {
      if (!Double.isFinite(frame[open.slots[j]])) {
        throw new NumericalFailure(
            Reason.DOMAIN_ERROR, "the value of " + open.names.get(j) + " is not a finite number");
      }
    }
    makeConsistent(frame, budget);
    jacobian.evaluate(frame);
    for (int row = 0; row < roots.size(); row++) {
      if (!Double.isFinite(jacobian.values[row])) {
        throw new NumericalFailure(Reason.DOMAIN_ERROR, whyNotFinite(row, frame));
      }
    }
    List<Node> touched = branches.at(frame).touched();
    List<String> steep = branches.steepPoints();
    for (String step : branches.touchedSteps()) {
      warnings.add(
          "The point lies on the breakpoint "
              + step
              + ", and the slopes are those of one side only.");
    }
    Jacobian smooth = touched.isEmpty() ? jacobian : commonToAllSides(touched, frame, budget);
    for (int row = 0; row < roots.size(); row++) {
      if (!Dense.isFinite(smooth.slopes[row])) {
        throw new NumericalFailure(Reason.DOMAIN_ERROR, whySteep(row, frame));
      }
    }
    steep.forEach(
        clause -> warnings.add("At the point, " + clause + ". Its product with 0 is taken as 0."));
    return expansion(smooth, frame);
  }

  private String whySteep(int row, double[] frame) {
    ActiveBranches own = new ActiveBranches(open, List.of(roots.get(row))).at(frame);
    List<String> causes = new ArrayList<>(own.steepPoints());
    own.touched().stream().limit(1).forEach(node -> causes.add(onSurface(own.surface(node))));
    return label.apply(row)
        + " has no finite slope"
        + (causes.isEmpty() ? "" : ": ")
        + String.join("; ", causes);
  }

  private static String onSurface(String surface) {
    return "the point lies on the switching surface " + surface;
  }

  private String whyNotFinite(int row, double[] frame) {
    HybridSystem.Additions output = new HybridSystem.Additions(List.of(), roots, List.of());
    HybridSystem system = new HybridSystem(open.plant, output, false, 0, open.compiler);
    int law = open.plant.laws().indexOf(roots.get(row));
    return law >= 0 ? system.laws().explain(law, frame) : system.outputs().explain(row, frame);
  }

  /** A surface does no harm where the equations pass through it smoothly, as in v*abs(v). */
  private Jacobian commonToAllSides(List<Node> touched, double[] frame, Budget budget) {
    Set<List<Double>> neighbours = neighbouringSides(touched, frame);
    branches.at(frame);
    Jacobian first = null;
    for (List<Double> sides : neighbours) {
      budget.checkpoint();
      Jacobian side = new Jacobian(frozen(touched, sides), slots, open.compiler);
      side.evaluate(frame);
      first = first == null ? side : first;
      for (int row = 0; row < roots.size(); row++) {
        if (!agree(first, side, row, frame)) {
          throw new NumericalFailure(
              Reason.UNRESOLVED_SWITCH,
              onSurface(surfaceUnder(row, touched))
                  + ", where "
                  + label.apply(row)
                  + " has no single slope");
        }
      }
    }
    warnings.add(
        "The point lies on the switching surface "
            + branches.surface(touched.get(0))
            + ", but both sides agree.");
    return first == null ? jacobian : first;
  }

  private String surfaceUnder(int row, List<Node> touched) {
    return branches.surface(
        Node.inOrder(List.of(roots.get(row))).stream()
            .filter(touched::contains)
            .findFirst()
            .orElse(touched.get(0)));
  }

  /** The signs of some switches a little way off, along each variable that they read and back. */
  private Set<List<Double>> neighbouringSides(List<Node> touched, double[] frame) {
    BitSet read = OpenPlant.slotsUnder(touched);
    read.and(open.realSlots);
    double reach = read.stream().mapToDouble(slot -> Math.abs(frame[slot])).max().orElse(0);
    Set<List<Double>> found = new LinkedHashSet<>();
    for (int along : read.stream().toArray()) {
      for (double step : new double[] {NUDGE, -NUDGE}) {
        double[] near = frame.clone();
        // The slight slant takes the step off the other surfaces too.
        read.stream()
            .forEach(
                slot ->
                    near[slot] +=
                        step * (reach > 0 ? reach : 1) * (slot == along ? 1 : Math.sin(slot) / 64));
        branches.at(near);
        found.add(touched.stream().map(node -> Math.signum(branches.distance(node))).toList());
      }
    }
    return found;
  }

  /** The roots with some switches fixed. What rounding leaves of an abs's argument is taken off. */
  private List<Node> frozen(List<Node> touched, List<Double> sides) {
    Graph graph = open.plant.graph();
    Set<Node> zeros =
        touched.stream()
            .filter(node -> node.op() == Op.ABS)
            .map(node -> node.argument(0))
            .collect(Collectors.toSet());
    return Graph.rewrite(
        roots,
        (node, arguments) -> {
          if (!node.op().isSwitch() || !touched.contains(node)) {
            double rounding = zeros.contains(node) ? branches.value(node) : 0;
            return graph.subtract(graph.rebuild(node, arguments), graph.constant(rounding));
          }
          double side = sides.get(touched.indexOf(node));
          return switch (node.op()) {
            case SIGN -> graph.constant(side);
            case ABS -> side >= 0 ? arguments.get(0) : graph.negate(arguments.get(0));
            case MAX -> arguments.get(side >= 0 ? 0 : 1);
            case MIN -> arguments.get(side >= 0 ? 1 : 0);
            default -> graph.apply(node.op(), graph.constant(side), graph.constant(0));
          };
        });
  }

  /** An infinite slope is left for the caller to name. */
  private boolean agree(Jacobian a, Jacobian b, int row, double[] frame) {
    if (Arrays.stream(a.slopes[row]).anyMatch(Double::isInfinite)) {
      return true;
    }
    double size = Math.abs(a.values[row]);
    double steepest = 0;
    for (int j = 0; j < slots.length; j++) {
      size += Math.abs(a.slopes[row][j] * frame[slots[j]]);
      steepest = Math.max(steepest, Math.abs(a.slopes[row][j]));
    }
    boolean same = Math.abs(a.values[row] - b.values[row]) <= AGREEMENT * size;
    for (int j = 0; j < slots.length; j++) {
      double allowed = AGREEMENT * (Math.abs(a.slopes[row][j]) + 1e-5 * steepest);
      same &= Math.abs(a.slopes[row][j] - b.slopes[row][j]) <= allowed;
    }
    return same;
  }

  private AffineMap expansion(Jacobian smooth, double[] frame) {
    double[][] implied = algebraics == null ? new double[0][] : algebraicSlopes(smooth);
    double[][] map = new double[rows][open.slots.length + 1];
    for (int row = 0; row < rows; row++) {
      double offset = smooth.values[row];
      double terms = 0;
      for (int j = 0; j < columns.length; j++) {
        double slope = smooth.slopes[row][j];
        for (int k = 0; k < implied.length; k++) {
          slope -= smooth.slopes[row][columns.length + k] * implied[k][j];
        }
        map[row][columns[j]] = slope + 0.0;
        offset -= slope * frame[slots[j]];
        terms += Math.abs(slope * frame[slots[j]]);
      }
      map[row][open.slots.length] = Math.abs(offset) <= 2 * Math.ulp(terms) ? 0 : offset;
    }
    return new AffineMap(map, open.states);
  }

  /** By the implicit function theorem, minus the slopes of the algebraic variables. */
  private double[][] algebraicSlopes(Jacobian smooth) {
    int count = roots.size() - rows;
    double[][] own = new double[count][count];
    double[][] others = new double[count][Math.max(1, columns.length)];
    for (int k = 0; k < count; k++) {
      double[] row = smooth.slopes[rows + k];
      double largest =
          Arrays.stream(row, columns.length, row.length).map(Math::abs).max().orElseThrow();
      double scale = largest > 0 ? largest : 1;
      Arrays.setAll(own[k], j -> row[columns.length + j] / scale);
      Arrays.setAll(others[k], j -> row[j] / scale);
    }
    DecompositionSolver solver =
        new LUDecomposition(new Array2DRowRealMatrix(own, false), 1e-14).getSolver();
    if (!solver.isNonSingular()) {
      throw new NumericalFailure(
          Reason.SINGULAR,
          "the algebraic equations are singular, so they do not fix their variables");
    }
    return solver.solve(new Array2DRowRealMatrix(others, false)).getData();
  }
}
