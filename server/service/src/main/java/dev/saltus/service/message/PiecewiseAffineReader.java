package dev.saltus.service.message;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.pwa.Guard;
import dev.saltus.engine.pwa.PiecewiseAffine;
import dev.saltus.engine.pwa.PiecewiseAffine.Piece;
import dev.saltus.engine.run.Faults;
import dev.saltus.v1.AffinePiece;
import dev.saltus.v1.Matrix;
import dev.saltus.v1.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads a model's affine pieces. The engine checks their guards. */
final class PiecewiseAffineReader {
  private static final String PATH = "model.piecewise_affine.pieces";
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  /** What is left out is held as zeros, so a short request could otherwise fill the heap. */
  private static final long FREE_ENTRIES = 2_000_000;

  private final int states;
  private final int inputs;
  private final Faults faults;

  private PiecewiseAffineReader(int states, int inputs, Faults faults) {
    this.states = states;
    this.inputs = inputs;
    this.faults = faults;
  }

  static ModelSpec.Generator read(Model model, ModelSpec variables, Faults faults) {
    List<AffinePiece> given = model.getPiecewiseAffine().getPiecesList();
    List<String> named = model.getPiecewiseAffine().getInputsList();
    List<String> inputs = named.isEmpty() ? variables.inputNames() : named;
    int states = variables.states().size();
    if (given.size() > PiecewiseAffine.MOST_PIECES) {
      faults.add(PATH, "a partition may have at most 100,000 pieces, but this has " + given.size());
      return (scope, found) -> null;
    }
    double rows = given.stream().mapToDouble(piece -> states + piece.getHalfSpacesCount()).sum();
    double width = states + Math.max(inputs.size(), variables.inputs().size()) + 4.0;
    if (rows * width > FREE_ENTRIES + model.getSerializedSize()) {
      faults.add(
          PATH, "too many of the matrices' and guards' entries are left out for a model so large");
      return (scope, found) -> null;
    }
    PiecewiseAffineReader reader = new PiecewiseAffineReader(states, inputs.size(), faults);
    List<Piece> pieces = new ArrayList<>();
    for (AffinePiece piece : given) {
      pieces.add(new Piece(guard(piece), reader.laws(piece, PATH + "[" + pieces.size() + "]")));
    }

    return new PiecewiseAffine(inputs, pieces, model.getSamplePeriod()).generator(variables);
  }

  private static Guard guard(AffinePiece piece) {
    Map<String, Guard.Range> ranges = new TreeMap<>();
    piece
        .getRangesMap()
        .forEach(
            (name, range) ->
                ranges.put(
                    name,
                    new Guard.Range(
                        range.hasMin() ? range.getMin() : -INFINITY,
                        range.hasMax() ? range.getMax() : INFINITY)));
    return new Guard(
        piece.getMode(),
        new TreeMap<>(piece.getWhenMap()),
        ranges,
        piece.getHalfSpacesList().stream()
            .map(half -> new Guard.HalfSpace(half.getCoefficientsMap(), half.getMax()))
            .toList());
  }

  private AffineMap laws(AffinePiece piece, String field) {
    double[][] rows = new double[states][states + inputs + 1];
    copy(piece.getA(), field + ".a", rows, 0, states, "state");
    copy(piece.getB(), field + ".b", rows, states, inputs, "input");
    if (piece.getCCount() > 0
        && hasOneForEach("state", states, piece.getCCount(), field + ".c", "entry")) {
      for (int i = 0; i < states; i++) {
        rows[i][states + inputs] = finite(piece.getC(i), field + ".c", i);
      }
    }
    return new AffineMap(rows, states);
  }

  private void copy(
      Matrix matrix, String field, double[][] rows, int first, int width, String kind) {
    if (matrix.getRowsCount() == 0
        || !hasOneForEach("state", states, matrix.getRowsCount(), field, "row")) {
      return;
    }
    for (int i = 0; i < states; i++) {
      Matrix.Row row = matrix.getRows(i);
      String rowField = field + ".rows[" + i + "].values";
      if (hasOneForEach(kind, width, row.getValuesCount(), rowField, "entry")) {
        for (int j = 0; j < width; j++) {
          rows[i][first + j] = finite(row.getValues(j), rowField, j);
        }
      }
    }
  }

  private boolean hasOneForEach(String kind, int needed, int count, String field, String part) {
    if (count != needed) {
      faults.add(
          field,
          "needs one "
              + part
              + " for each "
              + kind
              + ", which is "
              + needed
              + ", but has "
              + count);
    }
    return count == needed;
  }

  private double finite(double value, String field, int index) {
    if (!Double.isFinite(value)) {
      faults.requireFinite(field + "[" + index + "]", value);
    }
    return value;
  }
}
