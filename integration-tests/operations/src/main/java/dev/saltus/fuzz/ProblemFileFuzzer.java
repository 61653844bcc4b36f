package dev.saltus.fuzz;

import dev.saltus.sdk.files.ProblemFileException;
import dev.saltus.sdk.files.ProblemFiles;
import java.nio.charset.StandardCharsets;

/** Loads YAML and JSON, which may name a model and a table beside it. */
public final class ProblemFileFuzzer {
  private ProblemFileFuzzer() {}

  public static void fuzzerInitialize() {
    Scratch.write(
        "model.yaml",
        "states: [{name: x, initial: 1, derivative: -x}]".getBytes(StandardCharsets.UTF_8));
    Scratch.write("data.csv", "t,x\n0,1\n1,0.4\n".getBytes(StandardCharsets.UTF_8));
  }

  public static void fuzzerTestOneInput(byte[] input) {
    // Without slashes and escapes, no input can name a file outside the scratch folder.
    byte[] confined = input.clone();
    for (int i = 0; i < confined.length; i++) {
      if (confined[i] == '/' || confined[i] == '\\' || confined[i] == '~') {
        confined[i] = '*';
      }
    }
    try {
      ProblemFiles.read(Scratch.write("problem.yaml", confined));
    } catch (ProblemFileException expected) {
      // A refusal with a reason.
    }
  }
}
