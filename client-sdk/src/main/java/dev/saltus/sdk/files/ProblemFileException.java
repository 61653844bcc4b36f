package dev.saltus.sdk.files;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.List;

/** A problem file, or a file that it names, cannot be read. The message has a line a mistake. */
public final class ProblemFileException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** One thing that is wrong with a file. */
  public static final class Mistake {
    private final Location location;
    private final String description;

    Mistake(Location location, String description) {
      this.location = location;
      this.description = description;
    }

    /** Where it is. */
    public Location location() {
      return location;
    }

    /** What it is, and where possible what would mend it. */
    public String description() {
      return description;
    }

    @Override
    public String toString() {
      return location + ": " + description;
    }
  }

  private final transient List<Mistake> mistakes;

  ProblemFileException(List<Mistake> mistakes) {
    super(mistakes.stream().map(Mistake::toString).collect(joining("\n")));
    this.mistakes = List.copyOf(mistakes);
  }

  ProblemFileException(Location location, String description) {
    this(List.of(new Mistake(location, description)));
  }

  ProblemFileException(Path file, String description) {
    this(new Location(file, 0), description);
  }

  /** All that was found wrong, in the order of reading. */
  public List<Mistake> mistakes() {
    return mistakes;
  }
}
