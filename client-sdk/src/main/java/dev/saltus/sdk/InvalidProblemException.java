package dev.saltus.sdk;

import java.io.Serializable;
import java.util.List;

/** The model or the task has mistakes. It lists them all. */
public final class InvalidProblemException extends SaltusException {
  private static final long serialVersionUID = 1;

  /** One mistake. */
  public static final class Fault implements Serializable {
    private static final long serialVersionUID = 1;

    private final String field;
    private final String description;

    Fault(String field, String description) {
      this.field = field;
      this.description = description;
    }

    /**
     * Its path in a problem file, such as {@code model.states[0].derivative}; empty where it
     * belongs to no one field.
     */
    public String field() {
      return field;
    }

    /** What is wrong. */
    public String description() {
      return description;
    }

    @Override
    public String toString() {
      return field.isEmpty() ? description : field + ": " + description;
    }
  }

  private final List<Fault> faults;

  InvalidProblemException(List<Fault> faults, Throwable cause) {
    super(String.join("\n", faults.stream().map(Fault::toString).toList()), cause);
    this.faults = List.copyOf(faults);
  }

  /** The mistakes; at least one. */
  public List<Fault> faults() {
    return faults;
  }
}
