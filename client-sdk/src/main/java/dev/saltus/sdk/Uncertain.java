package dev.saltus.sdk;

import com.google.common.primitives.Doubles;
import java.util.Arrays;
import java.util.List;

/**
 * Something that is not known, and the ways in which it can turn out. It names a parameter, a
 * constant, one of the task's signals, or an input that has a signal.
 */
public final class Uncertain {
  private final dev.saltus.v1.Uncertain message;

  private Uncertain(dev.saltus.v1.Uncertain.Builder message) {
    this.message = message.build();
  }

  /** It is one of these numbers. */
  public static Uncertain values(String name, double... values) {
    return new Uncertain(named(name).addAllValues(Doubles.asList(values)));
  }

  /** It is its usual value, or its latest preview, plus one of these. */
  public static Uncertain offsets(String name, double... offsets) {
    return new Uncertain(named(name).addAllOffsets(Doubles.asList(offsets)));
  }

  /** It is its usual value, or its latest preview, times one of these. */
  public static Uncertain factors(String name, double... factors) {
    return new Uncertain(named(name).addAllFactors(Doubles.asList(factors)));
  }

  /** It follows one of these signals, each a number or samples. */
  public static Uncertain signals(String name, Signal... signals) {
    return new Uncertain(
        named(name).addAllSignals(Arrays.stream(signals).map(Signal::toProto).toList()));
  }

  /**
   * The unknowns of a fit are its estimate, or an end of a principal axis of its covariance.
   *
   * @param deviations how many standard deviations those ends are from the estimate
   * @param names the unknowns to take; none for all
   */
  public static Uncertain fitted(Result fit, double deviations, String... names) {
    var uncertain =
        dev.saltus.v1.Uncertain.newBuilder().setDeviations(deviations).addAllNames(List.of(names));
    var parameters = uncertain.getFitBuilder();
    for (var estimate : fit.toProto().getEstimation().getEstimatesList()) {
      var own =
          parameters
              .addEstimatesBuilder()
              .setName(estimate.getName())
              .setValue(estimate.getValue())
              .putAllCorrelations(estimate.getCorrelationsMap());
      if (estimate.hasStandardError()) {
        own.setStandardError(estimate.getStandardError());
      }
    }
    return new Uncertain(uncertain);
  }

  private static dev.saltus.v1.Uncertain.Builder named(String name) {
    return dev.saltus.v1.Uncertain.newBuilder().setName(name);
  }

  /** Says how likely each outcome is, in any unit. By default all are equally likely. */
  public Uncertain weights(double... weights) {
    return new Uncertain(message.toBuilder().clearWeights().addAllWeights(Doubles.asList(weights)));
  }

  dev.saltus.v1.Uncertain toProto() {
    return message;
  }
}
