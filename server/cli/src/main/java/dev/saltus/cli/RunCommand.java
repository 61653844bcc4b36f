package dev.saltus.cli;

import dev.saltus.cli.report.Explanation;
import dev.saltus.cli.report.Report;
import dev.saltus.cli.report.Run;
import dev.saltus.cli.text.CsvFile;
import dev.saltus.cli.text.Page;
import dev.saltus.internal.Outlines;
import dev.saltus.sdk.InvalidProblemException;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.files.ProblemFile;
import dev.saltus.sdk.files.ProblemFiles;
import dev.saltus.v1.Problem.TaskCase;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Runs the task of a problem file, and shows the result. */
@Command(
    name = "run",
    description = {
      "Runs the task of a problem file.",
      "Ctrl-C stops the work and prints the best point so far."
    },
    sortOptions = false,
    abbreviateSynopsis = true,
    exitCodeListHeading = "%nExit status:%n",
    exitCodeList = {
      "0:an answer that can be used",
      "1:the run ended without one; the result is still printed",
      "2:bad input",
      "3:the server could not be reached, or refused the call"
    },
    footer = "%nExample: saltus run examples/coupled-tanks/step.yaml --set k11=2 --plot step.png")
final class RunCommand implements Callable<Integer> {
  @Spec CommandSpec spec = CommandSpec.create();
  @Mixin ProblemFlags source = new ProblemFlags();

  @Option(names = "--json", description = "Prints the result message, and nothing else.")
  boolean json;

  @Option(
      names = "--explain",
      description = "Also prints what the solver tried, and where its time went.")
  boolean explain;

  @Mixin OutputFlags outputs = new OutputFlags();
  @Mixin ServerFlags server = new ServerFlags();

  @Override
  public Integer call() {
    ProblemFile file = ProblemFiles.load(source.file);
    Problem<Result> problem = Problem.fromProto(source.override(file.problem()));
    if (problem.toProto().getTaskCase() == TaskCase.TASK_NOT_SET) {
      throw new BadInput(
          source.file + " has no task, such as simulate or optimize. 'validate' explains a model.");
    }
    try {
      outputs.check(problem.toProto(), source.file, file.namedFiles());
      try (Session session = server.open();
          CsvFile csv = outputs.openCsv()) {
        return run(problem, session, csv);
      }
    } catch (InvalidProblemException invalid) {
      throw BadInput.located(invalid, file);
    } catch (IOException | UncheckedIOException e) {
      throw new BadInput("Cannot write the output: " + e.getMessage());
    }
  }

  private int run(Problem<Result> problem, Session session, @Nullable CsvFile csv)
      throws IOException {
    CommandLine console = spec.commandLine();
    Page page = new Page(console.getOut(), console.getColorScheme().ansi());
    dev.saltus.v1.Model outline =
        Outlines.differs(problem.toProto().getModel())
            ? session.client().validate(problem).getOutline()
            : problem.toProto().getModel();
    outputs.checkNames(problem.toProto(), outline);
    String title = title(problem.toProto());
    if (!json) {
      page.line(Page.Tone.STRONG, title);
    }

    Run run;
    try (Work work = new Work(problem, session, console.getErr(), json ? null : page, csv)) {
      run = work.run(outline);
    }
    Result result = Result.fromProto(run.result());
    Report report = Report.of(run);
    if (json) {
      console.getOut().println(result.toJson());
    } else {
      report.print(page);
      if (explain) {
        Explanation.print(run.result(), page);
      }
      Verdict.print(result, page);
    }
    List<String> unwritten = outputs.write(title, result, report, session.client(), csv);
    unwritten.forEach(console.getErr()::println);
    if (!result.isUsable()) {
      return ExitStatus.NOT_USABLE;
    }
    return unwritten.isEmpty() ? ExitStatus.USABLE : ExitStatus.BAD_INPUT;
  }

  private String title(dev.saltus.v1.Problem problem) {
    String task = problem.getTaskCase().name().toLowerCase(Locale.ROOT).replace('_', ' ');
    String model = problem.getModel().getName();
    return source.file.getFileName() + ": " + task + (model.isEmpty() ? "" : " " + model);
  }
}
