package dev.saltus.service.security;

import dev.saltus.internal.Pem;
import io.grpc.netty.shaded.io.grpc.netty.GrpcSslContexts;
import io.grpc.netty.shaded.io.netty.buffer.ByteBufAllocator;
import io.grpc.netty.shaded.io.netty.handler.ssl.ClientAuth;
import io.grpc.netty.shaded.io.netty.handler.ssl.OpenSslServerSessionContext;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContext;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContextBuilder;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSessionContext;
import org.jspecify.annotations.Nullable;

/** Gives each new connection the certificates that are in the files now, and a full handshake. */
final class ReloadingTls extends SslContext {
  private final Reloading<SslContext> current;
  private long connections;

  ReloadingTls(Path certificate, Path key, @Nullable Path clientAuthorities) {
    List<Path> files =
        clientAuthorities == null
            ? List.of(certificate, key)
            : List.of(certificate, key, clientAuthorities);
    current = new Reloading<>("certificates", files, ReloadingTls::build);
  }

  void look() {
    current.look();
  }

  private static SslContext build(List<String> texts) {
    List<X509Certificate> chain = Pem.certificates("--tls-cert", texts.get(0));
    SslContextBuilder builder =
        SslContextBuilder.forServer(
            Pem.privateKey("--tls-key", texts.get(1), chain.get(0).getPublicKey()), chain);
    if (texts.size() > 2) {
      // Optional here, because health needs no certificate. Every other call is checked for one.
      builder
          .trustManager(Pem.certificates("--tls-client-ca", texts.get(2)))
          .clientAuth(ClientAuth.OPTIONAL);
    }
    try {
      // The JDK's TLS, which stands in where BoringSSL does not load, can only let sessions expire.
      return GrpcSslContexts.configure(builder)
          .protocols("TLSv1.3", "TLSv1.2")
          .sessionTimeout(1)
          .build();
    } catch (SSLException e) {
      throw new IllegalArgumentException("--tls-cert: TLS cannot use this certificate", e);
    }
  }

  /**
   * A resumed session skips the client's certificate, which may have expired since. BoringSSL
   * resumes only within one session id context, so each connection gets its own.
   */
  private SslContext withoutResumption() {
    SslContext context = current.get();
    if (context.sessionContext() instanceof OpenSslServerSessionContext sessions) {
      sessions.setSessionIdContext(ByteBuffer.allocate(Long.BYTES).putLong(++connections).array());
    }
    return context;
  }

  @Override
  public boolean isClient() {
    return false;
  }

  @Override
  public List<String> cipherSuites() {
    return current.get().cipherSuites();
  }

  @Override
  @SuppressWarnings("deprecation") // The type is deprecated, but the method is abstract.
  public io.grpc.netty.shaded.io.netty.handler.ssl.ApplicationProtocolNegotiator
      applicationProtocolNegotiator() {
    return current.get().applicationProtocolNegotiator();
  }

  @Override
  public synchronized SSLEngine newEngine(ByteBufAllocator allocator) {
    return withoutResumption().newEngine(allocator);
  }

  @Override
  public synchronized SSLEngine newEngine(
      ByteBufAllocator allocator, String peerHost, int peerPort) {
    return withoutResumption().newEngine(allocator, peerHost, peerPort);
  }

  @Override
  public SSLSessionContext sessionContext() {
    return current.get().sessionContext();
  }
}
