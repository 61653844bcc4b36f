package dev.saltus.it.harness;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.testing.TestServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Runs problems that a test writes out as a user's files. */
public final class Problems implements AutoCloseable {
  private final TestServer server = TestServer.start();
  private final Path folder;

  public Problems() {
    try {
      folder = Files.createTempDirectory("problems");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public SaltusClient client() {
    return server.client();
  }

  public Path write(String name, String text) {
    try {
      return Files.writeString(folder.resolve(name), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Problem<Result> read(String yaml) {
    return Problem.read(write("problem.yaml", yaml));
  }

  /** The result, which must be usable. */
  public Result run(String yaml) {
    return command("run", yaml, "--json").expect(0).result();
  }

  /** What the command line says of a problem that it must refuse. */
  public String refusal(String yaml) {
    return command("run", yaml, "--json").expect(2).err();
  }

  public Command command(String verb, String yaml, Object... flags) {
    Stream<Object> first =
        Stream.of(verb, write("problem.yaml", yaml), "--server", server.address());
    return Command.saltus(Stream.concat(first, Stream.of(flags)).toArray());
  }

  public static double slope(Result result, String of, String to) {
    return result.toProto().getSensitivitiesList().stream()
        .filter(found -> found.getOf().equals(of) && found.getTo().equals(to))
        .findFirst()
        .orElseThrow()
        .getValue();
  }

  @Override
  public void close() throws IOException {
    server.close();
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
  }
}
