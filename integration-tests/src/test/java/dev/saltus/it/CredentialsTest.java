package dev.saltus.it;

import static dev.saltus.it.harness.Command.saltus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.saltus.it.harness.Checkout;
import dev.saltus.it.harness.Command;
import dev.saltus.it.harness.ServerProcess;
import dev.saltus.sdk.AuthenticationException;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.SaltusClient;
import io.grpc.Attributes;
import io.grpc.Grpc;
import io.grpc.Server;
import io.grpc.ServerTransportFilter;
import io.grpc.TlsServerCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import javax.net.ssl.SSLSession;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The SDK and the command line against a server that wants a certificate and a token. */
class CredentialsTest {
  private static final String TOKEN = "a-token-for-this-test-only";
  private static final String NAME = "saltus.test";
  private static final Model MODEL = Model.named("decay").state("x", 1, "-x");
  private static final HeldCertificate AUTHORITY = authority();

  @TempDir static Path folder;
  @AutoClose static ServerProcess server;

  @BeforeAll
  static void start() throws IOException {
    HeldCertificate own = issued().addSubjectAlternativeName(NAME).build();
    HeldCertificate client = issued().rsa2048().build();
    write("client.crt", client.certificatePem());
    write("client.key", client.privateKeyPkcs1Pem());
    server =
        ServerProcess.start(
            "--tls-cert=" + write("server.crt", own.certificatePem()),
            "--tls-key=" + write("server.key", own.privateKeyPkcs8Pem()),
            "--tls-client-ca=" + write("ca.crt", AUTHORITY.certificatePem()),
            "--token-file=" + write("token", "# the team\n" + TOKEN + "\n"));
  }

  @Test
  void theCommandLineNeedsEveryPart() throws Exception {
    String trust = "--ca-cert=" + folder.resolve("ca.crt");
    String name = "--server-name=" + NAME;
    String chain = "--client-cert=" + folder.resolve("client.crt");
    String key = "--client-key=" + folder.resolve("client.key");
    String token = "--token-file=" + folder.resolve("token");
    String stranger = "--ca-cert=" + write("other.crt", authority().certificatePem());

    validate(trust, name, chain, key, token).expect(0);
    assertThat(validate(trust, name, chain, key).expect(3).err()).contains("refused the cred");
    assertThat(validate(trust, name, token).expect(3).err()).contains("certificate");
    assertThat(validate(stranger, name, chain, key, token).expect(3).err()).contains("trusted");
    assertThat(validate(trust, chain, key, token).expect(3).err()).contains("127.0.0.1");
    assertThat(validate(token).expect(3).err()).contains("TLS").doesNotContain(TOKEN);
    assertThat(validate(trust, chain).expect(2).err()).contains("--client-key");
    assertThat(validate(chain, "--client-key=" + folder.resolve("server.key")).expect(2).err())
        .contains("server.key is not the key");
  }

  @Test
  void aTokenCanChangeUnderARunningClient() throws Exception {
    AtomicReference<String> token = new AtomicReference<>("an-expired-token-0123456789");
    try (SaltusClient client =
        trusting()
            .clientCertificate(folder.resolve("client.crt"), folder.resolve("client.key"))
            .token(token::get)
            .build()) {
      assertThatThrownBy(() -> client.validate(MODEL)).isInstanceOf(AuthenticationException.class);
      token.set(TOKEN);
      assertThat(client.validate(MODEL).getStatesList()).containsExactly("x");
    }
  }

  @Test
  void aRenewedCertificateIsUsedForTheNextConnection() throws Exception {
    HeldCertificate expired = issued().validityInterval(0, 1_000).build();
    HeldCertificate renewed = issued().build();
    Path chain = write("renewed.crt", expired.certificatePem());
    Path key = write("renewed.key", expired.privateKeyPkcs8Pem());
    try (SaltusClient client = trusting().clientCertificate(chain, key).token(TOKEN).build()) {
      Files.writeString(chain, renewed.certificatePem());
      Files.writeString(key, renewed.privateKeyPkcs8Pem());

      assertThat(client.validate(MODEL).getStatesList()).containsExactly("x");
    }
  }

  /** A proxy that ends TLS, or an earlier Saltus, lets clients resume their sessions. */
  @Test
  void aRenewedCertificateIsShownToAServerThatWouldResumeTheSession() throws Exception {
    HeldCertificate first = issued().commonName("first").build();
    HeldCertificate second = issued().commonName("second").build();
    Path chain = write("changing.crt", first.certificatePem());
    Path key = write("changing.key", first.privateKeyPkcs8Pem());
    AtomicReference<SSLSession> session = new AtomicReference<>();
    Server resuming =
        NettyServerBuilder.forAddress(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                TlsServerCredentials.newBuilder()
                    .keyManager(
                        folder.resolve("server.crt").toFile(),
                        folder.resolve("server.key").toFile())
                    .trustManager(folder.resolve("ca.crt").toFile())
                    .clientAuth(TlsServerCredentials.ClientAuth.REQUIRE)
                    .build())
            .maxConnectionAge(1, TimeUnit.SECONDS)
            .addTransportFilter(
                new ServerTransportFilter() {
                  @Override
                  public Attributes transportReady(Attributes connection) {
                    session.set(connection.get(Grpc.TRANSPORT_ATTR_SSL_SESSION));
                    return connection;
                  }
                })
            .build()
            .start();
    try (SaltusClient client =
        SaltusClient.builder("127.0.0.1:" + resuming.getPort())
            .tls(folder.resolve("ca.crt"))
            .serverName(NAME)
            .clientCertificate(chain, key)
            .build()) {
      assertThatThrownBy(() -> client.validate(MODEL)).hasMessageContaining("UNIMPLEMENTED");
      Files.writeString(chain, second.certificatePem());
      Files.writeString(key, second.privateKeyPkcs8Pem());

      for (int poll = 0; poll < 600 && !shows(session.get(), second); poll++) {
        Thread.sleep(50);
      }
      assertThat(shows(session.get(), second)).isTrue();
    } finally {
      resuming.shutdownNow();
    }
  }

  private static boolean shows(SSLSession session, HeldCertificate held) throws Exception {
    return held.certificate().equals(session.getPeerCertificates()[0]);
  }

  private static SaltusClient.Builder trusting() throws Exception {
    return SaltusClient.builder(server.address()).tls(folder.resolve("ca.crt")).serverName(NAME);
  }

  private static Command validate(Object... flags) throws Exception {
    Stream<Object> command =
        Stream.of(
            "validate", Checkout.example("air-tanks/model.yaml"), "--server", server.address());
    return saltus(Stream.concat(command, Stream.of(flags)).toArray());
  }

  private static HeldCertificate authority() {
    return new HeldCertificate.Builder().certificateAuthority(0).build();
  }

  private static HeldCertificate.Builder issued() {
    return new HeldCertificate.Builder().signedBy(AUTHORITY);
  }

  private static Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }
}
