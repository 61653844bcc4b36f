package dev.saltus.sdk;

/** A relation that an optimum must hold. */
public final class Constraint {
  private final dev.saltus.v1.Constraint message;

  private Constraint(dev.saltus.v1.Constraint.Builder message) {
    this.message = message.build();
  }

  /** Two expressions joined by {@code <=}, {@code >=} or {@code ==}. */
  public static Constraint of(String relation) {
    return new Constraint(dev.saltus.v1.Constraint.newBuilder().setExpression(relation));
  }

  /** Names it in results. */
  public Constraint named(String name) {
    return new Constraint(message.toBuilder().setName(name));
  }

  /** Makes it soft: breaking it costs this times the amount. */
  public Constraint weight(double weight) {
    return new Constraint(message.toBuilder().setWeight(weight));
  }

  /** Makes it soft: breaking it costs this times the square of the amount. */
  public Constraint quadraticWeight(double weight) {
    return new Constraint(message.toBuilder().setQuadraticWeight(weight));
  }

  /** In a loop where not all constraints can hold, those of a lower priority give way first. */
  public Constraint priority(int priority) {
    return new Constraint(message.toBuilder().setPriority(priority));
  }

  /** Makes it one constraint for each member of ranges such as {@code i in 1..n}. */
  public Constraint each(String ranges) {
    return new Constraint(message.toBuilder().setEach(ranges));
  }

  dev.saltus.v1.Constraint toProto() {
    return message;
  }
}
