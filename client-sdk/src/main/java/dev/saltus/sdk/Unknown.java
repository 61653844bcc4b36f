package dev.saltus.sdk;

/**
 * A parameter of the model whose value is to be found. The model's value is the first guess. In a
 * fit it may also be a state, for its initial value.
 */
public final class Unknown {
  private final dev.saltus.v1.Unknown message;

  private Unknown(dev.saltus.v1.Unknown.Builder message) {
    this.message = message.build();
  }

  /** An unknown without bounds. */
  public static Unknown named(String parameter) {
    return new Unknown(dev.saltus.v1.Unknown.newBuilder().setName(parameter));
  }

  /** Sets the least value allowed. */
  public Unknown min(double min) {
    return new Unknown(message.toBuilder().setMin(min));
  }

  /** Sets the greatest value allowed. */
  public Unknown max(double max) {
    return new Unknown(message.toBuilder().setMax(max));
  }

  /** In a fit, gives each experiment a value of its own. */
  public Unknown perExperiment() {
    return new Unknown(message.toBuilder().setPerExperiment(true));
  }

  /** In a fit, seeks it by its logarithm: it stays positive, and may be decades from its guess. */
  public Unknown logarithmic() {
    return new Unknown(message.toBuilder().setLogarithmic(true));
  }

  /** The unknown as a message. */
  public dev.saltus.v1.Unknown toProto() {
    return message;
  }
}
