package dev.saltus.sdk;

/** A variable without a derivative. The equations of all such variables fix them together. */
public final class Algebraic {
  private final dev.saltus.v1.Algebraic message;

  private Algebraic(dev.saltus.v1.Algebraic.Builder message) {
    this.message = message.build();
  }

  /** A variable and its equation: {@code left == right}, or an expression held at zero. */
  public static Algebraic of(String name, String equation) {
    return new Algebraic(dev.saltus.v1.Algebraic.newBuilder().setName(name).setEquation(equation));
  }

  /** Sets its unit, for people. */
  public Algebraic unit(String unit) {
    return new Algebraic(message.toBuilder().setUnit(unit));
  }

  /** Sets where the search for its initial value starts, as an expression of parameters. */
  public Algebraic guess(String expression) {
    return new Algebraic(message.toBuilder().setGuess(expression));
  }

  /** Declares an array over ranges such as {@code i in 1..n}, for a name such as {@code z[i]}. */
  public Algebraic each(String ranges) {
    return new Algebraic(message.toBuilder().setEach(ranges));
  }

  /** Says what it is, for people. */
  public Algebraic description(String text) {
    return new Algebraic(message.toBuilder().setDescription(text));
  }

  dev.saltus.v1.Algebraic toProto() {
    return message;
  }
}
