package dev.saltus.sdk.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.saltus.internal.Pem;
import io.grpc.ChannelCredentials;
import io.grpc.InsecureChannelCredentials;
import io.grpc.netty.shaded.io.grpc.netty.GrpcSslContexts;
import io.grpc.netty.shaded.io.grpc.netty.NettySslContextChannelCredentials;
import io.grpc.netty.shaded.io.netty.handler.ssl.OpenSslSessionContext;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContext;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** A client's TLS settings. Files are checked here, so that a bad one is named. */
public final class Tls {
  private boolean enabled;
  private @Nullable Path trusted;
  private @Nullable Path chain;
  private @Nullable Path key;

  public void enable() {
    enabled = true;
  }

  public void trust(Path certificates) {
    enable();
    trusted = certificates;
  }

  public void identify(Path certificateChain, Path privateKey) {
    enable();
    chain = certificateChain;
    key = privateKey;
  }

  public boolean isEnabled() {
    return enabled;
  }

  public ChannelCredentials credentials() {
    if (!enabled) {
      return InsecureChannelCredentials.create();
    }
    SslContextBuilder builder = GrpcSslContexts.forClient();
    if (trusted != null) {
      builder.trustManager(Pem.certificates(trusted.toString(), read(trusted)));
    }
    if (chain != null && key != null) {
      builder.keyManager(new ClientIdentity(chain, key));
    }
    try {
      return NettySslContextChannelCredentials.create(withoutResumption(builder));
    } catch (SSLException e) {
      throw new IllegalArgumentException("TLS cannot use these certificates", e);
    }
  }

  /** A resumed session would go on with the old certificate after the files were renewed. */
  private static SslContext withoutResumption(SslContextBuilder builder) throws SSLException {
    // The JDK's TLS, which stands in where BoringSSL does not load, can only let sessions expire.
    SslContext context = builder.sessionTimeout(1).build();
    if (context.sessionContext() instanceof OpenSslSessionContext sessions) {
      sessions.setSessionCacheEnabled(false);
    }
    return context;
  }

  static String read(Path file) {
    try {
      return Files.readString(file, ISO_8859_1);
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  private static IllegalArgumentException unreadable(Path file, IOException cause) {
    return new IllegalArgumentException(
        file + (Files.exists(file) ? ": cannot be read" : ": no such file"), cause);
  }
}
