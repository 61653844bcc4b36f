package dev.saltus.cli;

import dev.saltus.sdk.Problem;
import dev.saltus.sdk.files.ProblemFiles;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/**
 * Reads a problem file for clients in other languages, so that they need no reader of their own.
 */
@Command(
    name = "convert",
    description = {
      "Prints a problem file as the Problem message, in protobuf's JSON.",
      "The models and data files that it names are filled in. No server is called."
    },
    sortOptions = false,
    abbreviateSynopsis = true,
    exitCodeListHeading = "%nExit status:%n",
    exitCodeList = {"0:it was read", "2:it was not; each fault is listed with its file and line"},
    footer = "%nExample: saltus convert examples/air-tanks/startup.yaml > request.json")
final class ConvertCommand implements Callable<Integer> {
  @Spec CommandSpec spec = CommandSpec.create();
  @Mixin ProblemFlags source = new ProblemFlags();

  @Override
  public Integer call() {
    Problem<?> problem = Problem.fromProto(source.override(ProblemFiles.read(source.file)));
    spec.commandLine().getOut().println(problem.toJson());
    return ExitStatus.USABLE;
  }
}
