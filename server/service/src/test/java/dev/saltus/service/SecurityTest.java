package dev.saltus.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNoException;

import com.google.protobuf.Empty;
import dev.saltus.service.dispatch.Rpc;
import dev.saltus.service.security.Security;
import dev.saltus.v1.SaltusServiceGrpc;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status.Code;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import io.grpc.util.AdvancedTlsX509KeyManager;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecurityTest {
  private static final String TOKEN = "first-token-0123456789";
  private static final String NEXT_TOKEN = "second-token-0123456789";
  private static final HeldCertificate AUTHORITY = authority();
  private static final HeldCertificate SERVER = issue(AUTHORITY).build();
  private static final HeldCertificate CLIENT = issue(AUTHORITY).build();

  @AutoClose final Bench bench = new Bench();
  @TempDir Path folder;

  @Test
  void everyCallButHealthNeedsAToken() throws IOException {
    bench.security = tls(null, write("tokens", "# the team\n\n" + TOKEN + "\n"));
    bench.start(Rpc.all());
    Channel channel = connect(AUTHORITY, null);

    assertOnlyHealthIsOpen(channel);
    assertOnlyHealthIsOpen(authorized(channel, "Bearer " + NEXT_TOKEN));
    assertOnlyHealthIsOpen(authorized(channel, "Bearer " + TOKEN.substring(1)));
    assertOnlyHealthIsOpen(authorized(channel, "Bearer # the team"));
    assertOnlyHealthIsOpen(authorized(channel, "Bearer "));
    assertOnlyHealthIsOpen(authorized(channel, TOKEN));
    assertThat(codes(authorized(channel, "bearer " + TOKEN)))
        .doesNotContain(Code.UNAUTHENTICATED, Code.UNAVAILABLE);
  }

  @Test
  void everyCallButHealthNeedsATrustedCertificate() throws IOException {
    bench.security = tls(write("ca.crt", AUTHORITY.certificatePem()), null);
    bench.start(Rpc.all());

    assertOnlyHealthIsOpen(connect(AUTHORITY, null));
    assertThat(codes(connect(AUTHORITY, issue(authority()).build())))
        .isSubsetOf(Code.UNAUTHENTICATED, Code.UNAVAILABLE);
    assertThat(codes(connect(AUTHORITY, issue(AUTHORITY).validityInterval(0, 1_000).build())))
        .isSubsetOf(Code.UNAUTHENTICATED, Code.UNAVAILABLE);
    assertThat(codes(bench.channel)).as("plain text").containsOnly(Code.UNAVAILABLE);
    assertThat(codes(connect(AUTHORITY, CLIENT)))
        .doesNotContain(Code.UNAUTHENTICATED, Code.UNAVAILABLE);
  }

  @Test
  void everyConnectionMustShowItsCertificateAgain() throws Exception {
    bench.security = tls(write("ca.crt", AUTHORITY.certificatePem()), null);
    bench.start(Bench.INSTANT);
    AdvancedTlsX509KeyManager identity = new AdvancedTlsX509KeyManager();
    present(identity, CLIENT);
    ManagedChannel channel =
        bench.connect(
            bench.server.port(),
            TlsChannelCredentials.newBuilder()
                .trustManager(folder.resolve("ca.crt").toFile())
                .keyManager(identity)
                .build());
    assertThat(step(channel)).isEqualTo(Code.OK);

    // This client would resume its session, and then no certificate would be looked at.
    present(identity, issue(AUTHORITY).validityInterval(0, 1_000).build());
    channel.enterIdle();

    assertThat(step(channel)).isIn(Code.UNAUTHENTICATED, Code.UNAVAILABLE);
  }

  @Test
  void whereBothAreAskedForEitherAloneIsRefused() throws IOException {
    bench.security = tls(write("ca.crt", AUTHORITY.certificatePem()), write("tokens", TOKEN));
    bench.start(Bench.INSTANT);

    assertThat(step(connect(AUTHORITY, CLIENT))).isEqualTo(Code.UNAUTHENTICATED);
    assertThat(step(authorized(connect(AUTHORITY, null), "Bearer " + TOKEN)))
        .isEqualTo(Code.UNAUTHENTICATED);
    assertThat(step(authorized(connect(AUTHORITY, CLIENT), "Bearer " + TOKEN))).isEqualTo(Code.OK);
  }

  @Test
  void certificatesChangeWithoutARestartAndAHalfChangedPairIsNotUsed() throws IOException {
    bench.security = tls(write("ca.crt", AUTHORITY.certificatePem()), write("tokens", TOKEN));
    bench.start(Bench.INSTANT);
    HeldCertificate nextAuthority = authority();
    HeldCertificate next = issue(nextAuthority).build();

    write("tls.crt", next.certificatePem());
    write("tokens", NEXT_TOKEN);
    // The same task looks at both, so the new token shows that it has seen the certificate.
    Channel old = authorized(connect(AUTHORITY, CLIENT), "Bearer " + NEXT_TOKEN);
    Bench.await("the new token", () -> step(old) == Code.OK);
    assertThat(step(authorized(connect(AUTHORITY, CLIENT), "Bearer " + NEXT_TOKEN)))
        .isEqualTo(Code.OK);
    assertThat(step(authorized(connect(AUTHORITY, CLIENT), "Bearer " + TOKEN)))
        .isEqualTo(Code.UNAUTHENTICATED);

    write("ca.crt", nextAuthority.certificatePem());
    write("tls.key", next.privateKeyPkcs8Pem());
    write("tokens", TOKEN);
    Bench.await("the first token again", () -> step(old) == Code.UNAUTHENTICATED);
    assertThat(step(authorized(connect(nextAuthority, next), "Bearer " + TOKEN)))
        .isEqualTo(Code.OK);
    assertThat(step(authorized(connect(nextAuthority, CLIENT), "Bearer " + TOKEN)))
        .isIn(Code.UNAUTHENTICATED, Code.UNAVAILABLE);
  }

  @Test
  void anEmptiedTokenFileRevokesEveryToken() throws IOException {
    bench.security = new Security(null, null, null, write("tokens", TOKEN), false, false);
    bench.start(Bench.INSTANT);
    Channel channel = authorized(bench.channel, "Bearer " + TOKEN);
    assertThat(step(channel)).isEqualTo(Code.OK);
    write("tokens", "");
    Bench.await("the revocation", () -> step(channel) == Code.UNAUTHENTICATED);
  }

  @Test
  void anRsaKeyMayBeInPkcs1Form() throws IOException {
    HeldCertificate rsa = issue(AUTHORITY).rsa2048().build();
    assertServes(rsa, rsa.privateKeyPkcs1Pem());
  }

  @Test
  void anEllipticKeyMayBeInSec1Form() throws IOException {
    // A P-256 key in PKCS #8 is 28 bytes of header and then the key in SEC 1.
    byte[] pkcs8 = SERVER.keyPair().getPrivate().getEncoded();
    String sec1 = Base64.getEncoder().encodeToString(Arrays.copyOfRange(pkcs8, 28, pkcs8.length));
    assertServes(
        SERVER, "-----BEGIN EC PRIVATE KEY-----\n" + sec1 + "\n-----END EC PRIVATE KEY-----\n");
  }

  @Test
  void unusableSecretsStopTheStartAndAreNotQuoted() throws IOException {
    bench.security = tls(null, write("tokens", TOKEN + "\nhunter2"));
    assertStartFails(
        "--token-file, line 2: a token is 16 or more ASCII characters, without spaces");
    write("tokens", "# none yet");
    assertStartFails("--token-file holds no token");
    write("tls.key", CLIENT.privateKeyPkcs8Pem());
    assertStartFails("--tls-key is not the key of the first certificate in the chain");
    write("tls.crt", SERVER.privateKeyPkcs8Pem());
    assertStartFails("--tls-cert: no certificate in PEM form");
    Files.delete(folder.resolve("tls.crt"));
    assertStartFails("cannot read " + folder.resolve("tls.crt") + ": no such file");
  }

  @Test
  void exposureTakesCredentialsOrAFlag() throws IOException {
    InetAddress everywhere = InetAddress.getByAddress(new byte[4]);
    Path file = folder.resolve("any");

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Security.NONE.requireSafeOn(everywhere))
        .withMessageContaining("--allow-unauthenticated");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> new Security(file, file, null, null, false, false).requireSafeOn(everywhere))
        .withMessageContaining("--allow-unauthenticated");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> new Security(null, null, null, file, true, false).requireSafeOn(everywhere))
        .withMessageContaining("--allow-plaintext-tokens");
    for (Security safe :
        List.of(
            new Security(null, null, null, null, true, false),
            new Security(null, null, null, file, false, true),
            new Security(file, file, null, file, false, false),
            new Security(file, file, file, null, false, false))) {
      assertThatNoException().isThrownBy(() -> safe.requireSafeOn(everywhere));
    }
  }

  private static void present(AdvancedTlsX509KeyManager identity, HeldCertificate held) {
    identity.updateIdentityCredentials(
        new X509Certificate[] {held.certificate()}, held.keyPair().getPrivate());
  }

  private void assertServes(HeldCertificate identity, String key) throws IOException {
    bench.security =
        new Security(
            write("tls.crt", identity.certificatePem()),
            write("tls.key", key),
            null,
            null,
            false,
            false);
    bench.start(Bench.INSTANT);
    assertThat(step(connect(AUTHORITY, null))).isEqualTo(Code.OK);
  }

  private void assertStartFails(String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> bench.start(Bench.INSTANT))
        .withMessage(message);
  }

  private static void assertOnlyHealthIsOpen(Channel channel) {
    assertThat(codes(channel)).containsOnly(Code.UNAUTHENTICATED);
    assertThat(HealthGrpc.newBlockingStub(channel).check(HealthCheckRequest.getDefaultInstance()))
        .isNotNull();
  }

  private static List<Code> codes(Channel channel) {
    List<MethodDescriptor<?, ?>> methods =
        new ArrayList<>(SaltusServiceGrpc.getServiceDescriptor().getMethods());
    methods.add(ServerReflectionGrpc.getServerReflectionInfoMethod());
    return methods.stream().map(method -> call(channel, method)).toList();
  }

  private static Code step(Channel channel) {
    return call(channel, SaltusServiceGrpc.getStepMethod());
  }

  private static Code call(Channel channel, MethodDescriptor<?, ?> method) {
    MethodDescriptor.Marshaller<Empty> empty = ProtoUtils.marshaller(Empty.getDefaultInstance());
    StatusRuntimeException refusal =
        Bench.refusal(
            () ->
                ClientCalls.blockingUnaryCall(
                    channel,
                    method.toBuilder(empty, empty).build(),
                    CallOptions.DEFAULT,
                    Empty.getDefaultInstance()));
    return refusal == null ? Code.OK : refusal.getStatus().getCode();
  }

  private Channel connect(HeldCertificate trusted, HeldCertificate identity) {
    HandshakeCertificates.Builder builder =
        new HandshakeCertificates.Builder().addTrustedCertificate(trusted.certificate());
    HandshakeCertificates certificates =
        (identity == null ? builder : builder.heldCertificate(identity)).build();
    return bench.connect(
        bench.server.port(),
        TlsChannelCredentials.newBuilder()
            .trustManager(certificates.trustManager())
            .keyManager(certificates.keyManager())
            .build());
  }

  private static Channel authorized(Channel channel, String authorization) {
    Metadata headers = new Metadata();
    headers.put(Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), authorization);
    return ClientInterceptors.intercept(
        channel, MetadataUtils.newAttachHeadersInterceptor(headers));
  }

  private Security tls(Path clientAuthorities, Path tokens) throws IOException {
    return new Security(
        write("tls.crt", SERVER.certificatePem()),
        write("tls.key", SERVER.privateKeyPkcs8Pem()),
        clientAuthorities,
        tokens,
        false,
        false);
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private static HeldCertificate authority() {
    return new HeldCertificate.Builder().certificateAuthority(0).build();
  }

  private static HeldCertificate.Builder issue(HeldCertificate authority) {
    return new HeldCertificate.Builder().signedBy(authority).addSubjectAlternativeName("127.0.0.1");
  }
}
