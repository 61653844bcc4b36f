package dev.saltus.sdk;

import dev.saltus.sdk.internal.Address;
import dev.saltus.sdk.internal.Attempt;
import dev.saltus.sdk.internal.BearerToken;
import dev.saltus.sdk.internal.Connector;
import dev.saltus.sdk.internal.LoopChannel;
import dev.saltus.sdk.internal.Replicas;
import dev.saltus.sdk.internal.Tls;
import dev.saltus.sdk.internal.Transport;
import dev.saltus.v1.SaltusServiceGrpc;
import dev.saltus.v1.ValidateRequest;
import dev.saltus.v1.ValidateResponse;
import io.grpc.CallOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A connection to one or more Saltus servers. Make one, share it between threads, and close it.
 *
 * <pre>{@code
 * Model tank = Model.named("tank").input("u", 0, 1).state("h", 1, "u - 0.5*sqrt(h)");
 * try (SaltusClient client = SaltusClient.connect("localhost:50051")) {
 *   SimulationResult result = client.run(tank, Simulation.until(10).input("u", 0.3));
 *   double level = result.trajectory().last("h");
 * }
 * }</pre>
 *
 * <p>A call that gives no result throws a {@link SaltusException}. A run that ends badly, as an
 * infeasible one does, still gives a result: see {@link Result#isUsable}. Interrupting the calling
 * thread stops the server's work, and the call throws {@link
 * java.util.concurrent.CancellationException}.
 */
public final class SaltusClient implements AutoCloseable {

  private final Transport transport;
  private final Background background;

  SaltusClient(Transport transport, Background background) {
    this.transport = transport;
    this.background = background;
  }

  /** A client without TLS or a token. See {@link #builder} for the addresses. */
  public static SaltusClient connect(String... addresses) {
    return builder(addresses).build();
  }

  /**
   * Begins a client that spreads its calls over the given servers.
   *
   * @param addresses each {@code HOST:PORT}, or {@code dns:///NAME:PORT} for a name whose every IP
   *     address is a replica, such as a headless Kubernetes service
   */
  public static Builder builder(String... addresses) {
    if (addresses.length == 0) {
      throw new IllegalArgumentException("A client needs at least one address.");
    }
    return new Builder(Arrays.stream(addresses).map(Address::parse).toList());
  }

  /** Runs a task on a model, and waits for the result. */
  public <R extends Result> R run(Model model, Task<R> task) {
    return run(Problem.of(model, task));
  }

  /** Runs a task on a model with a timeout or listeners, and waits for the result. */
  public <R extends Result> R run(Model model, Task<R> task, RunOptions options) {
    return run(Problem.of(model, task), options);
  }

  /** Runs a problem, and waits for the result. */
  public <R extends Result> R run(Problem<R> problem) {
    return run(problem, RunOptions.defaults());
  }

  /** Runs a problem with a timeout or listeners, and waits for the result. */
  public <R extends Result> R run(Problem<R> problem, RunOptions options) {
    return run(transport, problem, options);
  }

  static <R extends Result> R run(Transport transport, Problem<R> problem, RunOptions options) {
    TaskCall call = new TaskCall(problem.toProto(), options);
    return problem.resultOf(
        Refusals.translating(transport, () -> transport.call(call, options.timeout, null).value()));
  }

  /** Starts a task on a model. Cancelling the future stops the server's work. */
  public <R extends Result> CompletableFuture<R> start(
      Model model, Task<R> task, RunOptions options) {
    return start(Problem.of(model, task), options);
  }

  /** Starts a problem. Cancelling the future stops the server's work. */
  public <R extends Result> CompletableFuture<R> start(Problem<R> problem, RunOptions options) {
    return background.start(() -> run(problem, options));
  }

  /**
   * Runs independent problems on all replicas at once. One whose replica dies is run again on
   * another; one that fails does not stop the rest. Only when the whole service stays busy or out
   * of reach do those not yet started fail with it.
   *
   * @return an outcome for each problem, in the same order
   */
  public <R extends Result> List<Outcome<R>> runAll(List<Problem<R>> problems) {
    return runAll(problems, RunOptions.defaults());
  }

  /**
   * As {@link #runAll(List)}. The timeout holds for each problem, and the listeners hear all of
   * them, from several threads.
   */
  public <R extends Result> List<Outcome<R>> runAll(List<Problem<R>> problems, RunOptions options) {
    return new Sweep<>(transport, problems, options).run(background);
  }

  /**
   * Checks and describes a model.
   *
   * @throws InvalidProblemException with all its faults
   */
  public ValidateResponse validate(Model model) {
    return validate(
        Problem.fromProto(dev.saltus.v1.Problem.newBuilder().setModel(model.toProto()).build()));
  }

  /**
   * Checks a model and its task without running them, and describes the model.
   *
   * @throws InvalidProblemException with all their faults
   */
  public ValidateResponse validate(Problem<?> problem) {
    ValidateRequest request = ValidateRequest.newBuilder().setProblem(problem.toProto()).build();
    var call = Attempt.unary(SaltusServiceGrpc.getValidateMethod(), request);
    return Refusals.translating(transport, () -> transport.call(call, null, null).value());
  }

  /**
   * Opens the channel of one control loop, for the package {@code dev.saltus.sdk.mpc}. Programs use
   * its {@code Controller} and {@code Estimator}: this method is internal, like its result, and may
   * change.
   */
  public LoopChannel loopChannel() {
    return new LoopChannel(transport, refusal -> Refusals.translate(refusal, transport));
  }

  /** Cancels the calls that are running, and drops the connections. */
  @Override
  public void close() {
    transport.replicas().close();
    background.close();
  }

  /** The settings of a client. */
  public static final class Builder {
    private final List<Address> addresses;
    private final Tls tls = new Tls();
    private @Nullable String serverName;
    private @Nullable Supplier<String> token;
    private boolean plaintextTokens;
    private int retries = 5;
    private Duration patience = Duration.ofMinutes(1);

    private Builder(List<Address> addresses) {
      this.addresses = addresses;
    }

    /** Uses TLS, and trusts the authorities that the JVM trusts. */
    public Builder tls() {
      tls.enable();
      return this;
    }

    /** Uses TLS, and trusts only the certificates in this PEM file. */
    public Builder tls(Path trustedCertificates) {
      tls.trust(trustedCertificates);
      return this;
    }

    /**
     * Uses mutual TLS, with a certificate chain and its unencrypted key in PEM files. They are read
     * again for each new connection.
     */
    public Builder clientCertificate(Path chain, Path privateKey) {
      tls.identify(chain, privateKey);
      return this;
    }

    /** Uses TLS, and expects this name in the server's certificate in place of the address's. */
    public Builder serverName(String name) {
      tls.enable();
      serverName = name;
      return this;
    }

    /** Sends a bearer token with each call. Beyond loopback this needs TLS. */
    public Builder token(String token) {
      return token(() -> token);
    }

    /** Sends a bearer token that can change. The source is asked at each call. */
    public Builder token(Supplier<String> source) {
      token = source;
      return this;
    }

    /** Lets the token leave this machine unencrypted, as where a service mesh adds TLS. */
    public Builder allowPlaintextTokens() {
      plaintextTokens = true;
      return this;
    }

    /** How many more times to try all replicas when none can be reached. By default 5, in 2 s. */
    public Builder retries(int rounds) {
      if (rounds < 0) {
        throw new IllegalArgumentException("retries is " + rounds + "; it must not be negative");
      }
      retries = rounds;
      return this;
    }

    /** For how long a call backs off while all replicas are busy. By default a minute. */
    public Builder waitWhenBusy(Duration longest) {
      if (longest.isNegative()) {
        throw new IllegalArgumentException("the wait is " + longest + "; it must not be negative");
      }
      patience = longest;
      return this;
    }

    /**
     * Makes the client. It connects at its first call.
     *
     * @throws IllegalArgumentException if a certificate or key cannot be used, or the token would
     *     travel unencrypted
     */
    public SaltusClient build() {
      CallOptions options = CallOptions.DEFAULT;
      if (token != null) {
        if (!tls.isEnabled()
            && !plaintextTokens
            && !addresses.stream().allMatch(Address::isLoopback)) {
          throw new IllegalArgumentException(
              "The token would leave this machine unencrypted: use TLS, or allow it expressly.");
        }
        options = options.withCallCredentials(new BearerToken(token));
      }
      Connector connector = Connector.of(tls, serverName, addresses);
      Background background = new Background();
      Replicas replicas =
          new Replicas(
              addresses, Replicas.Dns.SYSTEM, connector, background, Replicas.Timing.DEFAULT);
      return new SaltusClient(new Transport(replicas, options, retries, patience), background);
    }
  }
}
