package dev.saltus.engine.run;

/**
 * A computation cannot go on. The task that catches it backs off, or ends with its termination. It
 * has no stack trace, since a line search may meet many.
 */
public final class NumericalFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient Termination termination;

  public NumericalFailure(Termination.Reason reason, String detail) {
    super(detail, null, false, false);
    this.termination = Termination.failure(reason, detail);
  }

  public Termination termination() {
    return termination;
  }

  public boolean isOutOfTime() {
    return termination.reason() == Termination.Reason.TIME_LIMIT;
  }

  /** For a caller that recovers from other failures: nothing makes up for a lack of time. */
  public void rethrowIfOutOfTime() {
    if (isOutOfTime()) {
      throw this;
    }
  }
}
