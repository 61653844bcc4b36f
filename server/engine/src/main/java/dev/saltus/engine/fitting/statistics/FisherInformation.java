package dev.saltus.engine.fitting.statistics;

import dev.saltus.engine.fitting.problem.FitProgram;
import dev.saltus.engine.fitting.problem.FitProgram.Piece;
import dev.saltus.engine.fitting.problem.HuberLoss;
import dev.saltus.engine.fitting.problem.SegmentSimulator;
import dev.saltus.engine.fitting.problem.Unknowns;
import dev.saltus.engine.linalg.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What the data say about the unknowns near a fit: the triangular factor of the errors' Jacobian,
 * with the states of multiple shooting eliminated.
 *
 * <p>In an unstable plant that Jacobian grows without limit in a few directions, and would drown
 * the others. So it is taken by coordinates that are made orthonormal again, in the unknowns and
 * the present states together, whenever it has grown.
 */
public final class FisherInformation implements SegmentSimulator.Listener {
  private static final double MOST_GROWTH = 1e3;

  /** How each unknown moves with each coordinate. */
  final double[][] basis;

  /** Of the Jacobian by the coordinates. */
  final IncrementalQr factor;

  /** What makes the sensitivities less trustworthy, by topic. */
  public final Map<String, String> warnings = new LinkedHashMap<>();

  int measurements;

  /** How many of them lie within Huber's threshold. */
  int squaredMeasurements;

  /** The sum of the squares of the errors, each cut off at Huber's threshold. */
  double pulls;

  private final FitProgram program;
  private final HuberLoss loss;
  private final double[] sizes;
  private final double[] stateSizes;
  private final List<double[]> pastStates = new ArrayList<>();
  private double[][] states;
  private IncrementalQr ofSegment = new IncrementalQr(0);

  public FisherInformation(FitProgram program, double[] values, double[][] nodes) {
    this.program = program;
    this.loss = program.problem.loss;
    int count = program.unknowns.count();
    sizes = program.unknowns.sizes(values);
    stateSizes = new double[program.states];
    Arrays.setAll(stateSizes, state -> largest(nodes, state));
    factor = new IncrementalQr(count);
    basis = new double[count][count];
    states = new double[program.states][count];
    for (int j = 0; j < count; j++) {
      basis[j][j] = program.unknowns.values.get(j).isFixed() ? 0 : sizes[j];
    }
    int mode = 0;
    for (int k = 0; k < nodes.length; k++) {
      ofSegment = new IncrementalQr(program.size(k));
      SegmentSimulator simulator = program.run(k, values, nodes[k], mode, true, this);
      mode = simulator.mode();
      absorb(program.pieces.get(k), program.size(k));
    }
  }

  private static double largest(double[][] nodes, int state) {
    double size = Arrays.stream(nodes).mapToDouble(node -> Math.abs(node[state])).max().orElse(0);
    return size > 0 ? size : 1;
  }

  @Override
  public void error(double error, double[] slopes) {
    measurements++;
    squaredMeasurements += loss.isSquare(error) ? 1 : 0;
    pulls += loss.pull(error) * loss.pull(error);
    ofSegment.add(slopes);
  }

  @Override
  public void warned(String topic, String sentence) {
    warnings.putIfAbsent(topic, sentence);
  }

  private void absorb(Piece piece, int variables) {
    for (double[] row : ofSegment.rows) {
      factor.add(byCoordinates(piece, row));
    }
    if (!piece.segment().isLast()) {
      double[][] next = new double[states.length][];
      double[] slopes = new double[variables];
      for (int i = 0; i < next.length; i++) {
        int state = i;
        Arrays.setAll(slopes, j -> piece.simulator().endSlope(state, j));
        next[i] = byCoordinates(piece, slopes);
      }
      states = next;
      if (scaledStates().stream()
          .flatMapToDouble(Arrays::stream)
          .anyMatch(x -> Math.abs(x) > MOST_GROWTH)) {
        orthonormalize();
      }
    } else if (!piece.segment().isFirst()) {
      pastStates.addAll(scaledStates());
    }
  }

  private double[] byCoordinates(Piece piece, double[] byVariables) {
    Unknowns unknowns = program.unknowns;
    double[] row = new double[basis.length];
    for (int j = 0; j < byVariables.length; j++) {
      double[] motion =
          j < unknowns.seen
              ? basis[unknowns.index(piece.experiment(), j)]
              : states[j - unknowns.seen];
      Dense.addScaled(byVariables[j], motion, 0, row, row.length);
    }
    return row;
  }

  private List<double[]> scaledStates() {
    return over(states, stateSizes);
  }

  private static List<double[]> over(double[][] rows, double[] sizes) {
    List<double[]> scaled = new ArrayList<>();
    for (double[] row : rows) {
      double size = sizes[scaled.size()];
      scaled.add(Arrays.stream(row).map(entry -> entry / size).toArray());
    }
    return scaled;
  }

  private void orthonormalize() {
    IncrementalQr lengths = new IncrementalQr(basis.length);
    over(basis, sizes).forEach(lengths::add);
    scaledStates().forEach(lengths::add);
    pastStates.forEach(lengths::add);
    for (int j = 0; j < basis.length; j++) {
      if (program.unknowns.values.get(j).isFixed()) {
        lengths.rows[j][j] = 1;
      }
    }
    for (double[][] rows : List.of(basis, states, factor.rows)) {
      Arrays.stream(rows).forEach(lengths::divide);
    }
    pastStates.forEach(lengths::divide);
  }
}
