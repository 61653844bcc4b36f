package dev.saltus.service.dispatch;

import java.util.Locale;

/**
 * A kind of work. Each has its own workers and queue, so that none waits behind another. The
 * metrics name it in the label {@code lane}.
 */
public enum Workload {
  /** The samples of control loops. */
  STEP,
  /** Work that takes one pass over a model. */
  EVALUATE,
  /** Searches, which may take minutes. */
  SOLVE;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The setting that limits the time of a call of this kind. */
  String timeLimit() {
    return this == STEP ? "max-step-time" : "max-call-time";
  }
}
