package dev.saltus.fuzz;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Where the loaders' targets put their inputs, under the working folder. */
final class Scratch {
  private Scratch() {}

  static Path write(String name, byte[] content) {
    try {
      return Files.write(Files.createDirectories(Path.of("scratch")).resolve(name), content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
