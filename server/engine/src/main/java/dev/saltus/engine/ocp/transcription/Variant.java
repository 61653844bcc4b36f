package dev.saltus.engine.ocp.transcription;

/**
 * One of the programs that stand for a problem on the way to its answer.
 *
 * @param junctions how many variables the times of junctions get; if condensed, how many directions
 * @param refinement how many times the integrator and the search for peaks were made finer
 */
public record Variant(Form form, int junctions, int refinement) {
  public static final Variant PLAIN = new Variant(Form.PLAIN, 0, 0);
  public static final Variant SMOOTHED = new Variant(Form.SMOOTHED, 0, 0);
  public static final Variant PINNED = new Variant(Form.PINNED, 0, 0);
  public static final Variant PENALIZED = new Variant(Form.PENALIZED, 0, 0);

  /** What becomes of the switches and the constraints. */
  public enum Form {
    PLAIN(""),
    /** Switches are smoothed, as steeply as the run-time parameters say. */
    SMOOTHED(", smoothed"),
    /** Smoothed, and with {@link ScheduledEvents}. */
    RELAXED(", relaxed"),
    /** With {@link FixedArcs}. */
    ARCS(", on fixed arcs"),
    /** Each switch has a row at each node, to hold it on one side. */
    PINNED(", pinned"),
    /** A smoothed penalty stands in for the path constraints. */
    PENALIZED(", penalised"),
    /**
     * The plant's states are no variables: a few directions stand in for them, and their bounds are
     * rows.
     */
    CONDENSED(", condensed"),
    /** The same on a looser integrator. */
    ROUGHLY_CONDENSED(", roughly condensed");

    private final String suffix;

    Form(String suffix) {
      this.suffix = suffix;
    }
  }

  public static Variant relaxed(int spans) {
    return new Variant(Form.RELAXED, spans, 0);
  }

  /** For intervals with up to so many junctions. */
  public static Variant arcs(int junctions) {
    return new Variant(Form.ARCS, junctions, 0);
  }

  public static Variant condensed(int directions, boolean rough) {
    return new Variant(rough ? Form.ROUGHLY_CONDENSED : Form.CONDENSED, directions, 0);
  }

  public boolean condensed() {
    return form == Form.CONDENSED || form == Form.ROUGHLY_CONDENSED;
  }

  public boolean smoothed() {
    return form == Form.SMOOTHED || form == Form.RELAXED;
  }

  public boolean pinned() {
    return form == Form.PINNED;
  }

  public boolean penalized() {
    return form == Form.PENALIZED;
  }

  /** What sets it apart, for the end of a name. */
  String describe() {
    return form.suffix + (refinement > 0 ? ", refinement " + refinement : "");
  }

  public Variant refined() {
    return new Variant(form, junctions, refinement + 1);
  }
}
