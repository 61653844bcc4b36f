package dev.saltus.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point of the command line. */
@Command(
    name = "saltus",
    description = "Simulation, fitting, optimal control and MPC for hybrid dynamic systems.",
    subcommands = {
      RunCommand.class,
      ValidateCommand.class,
      ConvertCommand.class,
      SchemaCommand.class,
      ServeCommand.class
    },
    mixinStandardHelpOptions = true,
    versionProvider = Saltus.Version.class,
    scope = ScopeType.INHERIT,
    usageHelpWidth = 100,
    footer = "%nTry: saltus run examples/air-tanks/startup.yaml --plot startup.png")
public final class Saltus {
  private Saltus() {}

  public static void main(String[] arguments) {
    System.setProperty("java.awt.headless", "true");
    // Netty would otherwise start Java's flight recorder classes at the first connection.
    System.getProperties().putIfAbsent("io.grpc.netty.shaded.io.netty.jfr.enabled", "false");
    PrintWriter out = new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true);
    PrintWriter err = new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true);
    CtrlC.exit(execute(out, err, arguments));
  }

  /** Runs a command in this process, and returns its exit status. */
  public static int execute(PrintWriter out, PrintWriter err, String... arguments) {
    CommandLine command = new CommandLine(new Saltus());
    command.setOut(out).setErr(err).setExpandAtFiles(false);
    command.setParameterExceptionHandler((mistake, all) -> explain(mistake));
    command.setExecutionExceptionHandler((failure, at, parsed) -> Failures.report(failure, err));
    try {
      return command.execute(arguments.length == 0 ? new String[] {"--help"} : arguments);
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** The mistake alone: a page of usage would push it off the screen. */
  private static int explain(ParameterException mistake) {
    PrintWriter err = mistake.getCommandLine().getErr();
    err.println(mistake.getMessage());
    UnmatchedArgumentException.printSuggestions(mistake, err);
    err.println("See '" + mistake.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return ExitStatus.BAD_INPUT;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Saltus.class.getPackage().getImplementationVersion();
      return new String[] {"saltus " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
