package dev.saltus.sdk;

import com.google.common.primitives.Doubles;
import dev.saltus.v1.Range;
import java.util.Map;

/**
 * Part of a piecewise-affine model: the derivatives, or the next values, {@code a x + b u + c}, and
 * where they hold. A matrix that is left out is zero.
 *
 * <pre>{@code
 * AffinePiece.of(new double[][] {{-1}}).b(new double[][] {{2}}).range("x", 0, 1).when("valve", 1)
 * }</pre>
 */
public final class AffinePiece {
  private final dev.saltus.v1.AffinePiece message;

  private AffinePiece(dev.saltus.v1.AffinePiece.Builder message) {
    this.message = message.build();
  }

  /** A piece that holds everywhere, with a row and a column for each state. */
  public static AffinePiece of(double[][] a) {
    return new AffinePiece(dev.saltus.v1.AffinePiece.newBuilder().setA(Matrices.toProto(a)));
  }

  static AffinePiece fromProto(dev.saltus.v1.AffinePiece message) {
    return new AffinePiece(message.toBuilder());
  }

  /** The state matrix. */
  public double[][] a() {
    return Matrices.of(message.getA());
  }

  /** The input matrix. */
  public double[][] b() {
    return Matrices.of(message.getB());
  }

  /** Sets the input matrix: a row for each state and a column for each input. */
  public AffinePiece b(double[][] b) {
    return new AffinePiece(message.toBuilder().setB(Matrices.toProto(b)));
  }

  /** The constant terms. */
  public double[] c() {
    return Doubles.toArray(message.getCList());
  }

  /** Sets the constant terms, one for each state. */
  public AffinePiece c(double[] c) {
    return new AffinePiece(message.toBuilder().clearC().addAllC(Doubles.asList(c)));
  }

  /** Restricts it to one mode. */
  public AffinePiece mode(String mode) {
    return new AffinePiece(message.toBuilder().setMode(mode));
  }

  /** Restricts it to one value of a discrete input or state. */
  public AffinePiece when(String name, double value) {
    return new AffinePiece(message.toBuilder().putWhen(name, value));
  }

  /** Restricts it to a range of a real state or input. An end may be infinite. */
  public AffinePiece range(String name, double min, double max) {
    Range.Builder range = Range.newBuilder();
    if (min != Double.NEGATIVE_INFINITY) {
      range.setMin(min);
    }
    if (max != Double.POSITIVE_INFINITY) {
      range.setMax(max);
    }
    return new AffinePiece(message.toBuilder().putRanges(name, range.build()));
  }

  /** Restricts it to where a weighted sum of states and inputs is at most a number. */
  public AffinePiece halfSpace(Map<String, Double> coefficients, double max) {
    var changed = message.toBuilder();
    changed.addHalfSpacesBuilder().putAllCoefficients(coefficients).setMax(max);
    return new AffinePiece(changed);
  }

  /** The piece as a message, which also holds its guard. */
  public dev.saltus.v1.AffinePiece toProto() {
    return message;
  }

  @Override
  public String toString() {
    return Json.of(message);
  }
}
