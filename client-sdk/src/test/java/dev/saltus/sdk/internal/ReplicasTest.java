package dev.saltus.sdk.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.ScriptedServer;
import dev.saltus.v1.SaltusServiceGrpc;
import dev.saltus.v1.StepRequest;
import io.grpc.CallOptions;
import io.grpc.Deadline;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ReplicasTest {
  private static final Connector PLAIN = new Connector(InsecureChannelCredentials.create(), null);
  private static final Duration AMPLE = Duration.ofSeconds(30);

  private final List<String> authorities = new CopyOnWriteArrayList<>();
  private final Semaphore lookups = new Semaphore(0);
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private volatile List<String> records = List.of("127.0.0.2", "127.0.0.3");
  private volatile CompletableFuture<Void> nameServer = CompletableFuture.completedFuture(null);
  private Duration handshakeLimit = Duration.ofHours(1);

  @AutoClose final ScriptedServer server = new ScriptedServer();
  private Replicas replicas;

  @AfterEach
  void close() {
    nameServer.complete(null);
    if (replicas != null) {
      replicas.close();
    }
    threads.shutdownNow();
  }

  @Test
  void followsTheRecordsOfTheNameBetweenCalls() throws InterruptedException {
    use("dns:///pods:7", this::toOwnServer).awaitAny(null);
    Replica leaving = replicas.all().get(0);
    assertThat(replicas.all()).map(Replica::toString).containsExactly("127.0.0.2:7", "127.0.0.3:7");

    records = List.of("127.0.0.4", "127.0.0.3");
    await(() -> leaving.channel().isShutdown());

    assertThat(replicas.all()).map(Replica::toString).containsExactly("127.0.0.3:7", "127.0.0.4:7");
    assertThat(authorities).containsExactly("pods:7", "pods:7", "pods:7");
  }

  @Test
  void keepsItsReplicasWhileTheNameServerFails() throws InterruptedException {
    use("dns:///pods:7", this::toOwnServer).awaitAny(null);

    records = List.of();
    lookups.drainPermits();
    lookups.acquire(3);

    assertThat(replicas.all()).hasSize(2);
  }

  @Test
  void prefersTheReplicaWithFewerCalls() throws InterruptedException {
    use("dns:///pods:7", this::toOwnServer).awaitAny(null);
    for (Replica replica : replicas.all()) {
      replica.awaitConnection(Deadline.after(30, TimeUnit.SECONDS), () -> false);
    }
    replicas.all().get(0).calls().set(3);

    for (int i = 0; i < 3; i++) {
      assertThat(replicas.acquire(null, List.of())).hasToString("127.0.0.3:7");
    }
  }

  @Test
  void aNameServerThatHangsHoldsNoCallPastItsTimeout() throws InterruptedException {
    nameServer = new CompletableFuture<>();
    use("dns:///pods:7", this::toOwnServer);
    assertThatThrownBy(() -> step(Duration.ofMillis(100))).hasMessageContaining("DEADLINE");

    nameServer.complete(null);
    assertThat(step(AMPLE)).isIn(replicas.all());

    // A call that has tried every replica asks for a lookup too.
    nameServer = new CompletableFuture<>();
    server.close();
    assertThatThrownBy(() -> step(AMPLE)).hasMessageMatching("(?s)(UNAVAILABLE|CANCELLED).*");
  }

  @ParameterizedTest
  @ValueSource(strings = {"plant_saltus_1:", "dns:///plant_saltus:", "saltus.1st:"})
  void reachesAHostWhoseNameIsNotStandard(String name) {
    records = List.of("127.0.0.1");
    use(name + server.port, PLAIN);

    assertThat(step(AMPLE)).hasToString("127.0.0.1:" + server.port);
  }

  @Test
  void underTlsSuchANameNeedsTheNameInTheCertificate() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SaltusClient.builder("plant_saltus_1:50051").tls().build())
        .withMessageContainingAll("plant_saltus_1", "server name");
  }

  @ParameterizedTest(name = "after a failure: {0}")
  @ValueSource(booleans = {false, true})
  void beginsAgainAfterAHandshakeThatGetsNoAnswer(boolean afterAFailure) throws Exception {
    handshakeLimit = Duration.ofSeconds(1);
    try (ServerSocket listener = listener()) {
      use("127.0.0.1:" + listener.getLocalPort(), PLAIN).awaitAny(null);
      if (afterAFailure) {
        listener.accept().close();
      }
      try (Socket unanswered = listener.accept();
          Socket next = listener.accept()) {
        assertThat(next.getPort()).isNotEqualTo(unanswered.getPort());
      }
    }
  }

  /** With gRPC's own back-off, twenty attempts take over a quarter of an hour. */
  @Test
  void doesNotSlowDownItsAttemptsDuringAnOutage() throws Exception {
    try (ServerSocket listener = listener()) {
      use("127.0.0.1:" + listener.getLocalPort(), PLAIN).awaitAny(null);
      for (int attempt = 0; attempt < 20; attempt++) {
        listener.accept().close();
      }
      assertThat(replicas.all().get(0).isSuspect()).isTrue();
    }
  }

  private Replicas use(String address, BiFunction<Address, Address, ManagedChannel> connector) {
    Replicas.Timing timing = new Replicas.Timing(Duration.ofMillis(20), handshakeLimit);
    replicas =
        new Replicas(List.of(Address.parse(address)), this::lookUp, connector, threads, timing);
    return replicas;
  }

  private Replica step(Duration timeout) {
    return new Transport(replicas, CallOptions.DEFAULT, 2, Duration.ZERO)
        .call(
            Attempt.unary(SaltusServiceGrpc.getStepMethod(), StepRequest.getDefaultInstance()),
            timeout,
            null)
        .from();
  }

  private List<String> lookUp(String host) throws UnknownHostException {
    nameServer.join();
    List<String> found = records;
    lookups.release();
    if (found.isEmpty()) {
      throw new UnknownHostException(host);
    }
    return found;
  }

  private ManagedChannel toOwnServer(Address replica, Address named) {
    authorities.add(named.toString());
    return PLAIN.apply(new Address("127.0.0.1", server.port, false), named);
  }

  private static ServerSocket listener() throws IOException {
    ServerSocket listener = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
    listener.setSoTimeout((int) AMPLE.toMillis());
    return listener;
  }

  private static void await(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      Thread.sleep(10);
    }
  }
}
