package dev.saltus.sdk.files;

import java.nio.file.Path;

/** A place in a file. */
public final class Location {
  private final Path file;
  private final int line;

  Location(Path file, int line) {
    this.file = file;
    this.line = line;
  }

  /** The file. */
  public Path file() {
    return file;
  }

  /** The line, counted from 1, or 0 for the file as a whole. */
  public int line() {
    return line;
  }

  /** As compilers print it: {@code model.yaml:12}. */
  @Override
  public String toString() {
    return line == 0 ? file.toString() : file + ":" + line;
  }
}
