package dev.saltus.service.security;

import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import java.util.List;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * Refuses every call but health unless it has all the credentials that the server asks for. It
 * decides on the headers, before any of the request is read.
 */
public final class Authenticator implements ServerInterceptor {
  private static final Metadata.Key<String> AUTHORIZATION =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);
  private static final String BEARER = "Bearer ";

  private final @Nullable ReloadingTls tls;
  private final @Nullable Reloading<Tokens> tokens;
  private final boolean needsCertificate;

  /** Reads the secrets, or throws an {@link IllegalArgumentException} that says what is wrong. */
  public Authenticator(Security security) {
    tls =
        security.certificate() == null || security.key() == null
            ? null
            : new ReloadingTls(
                security.certificate(), security.key(), security.clientAuthorities());
    tokens =
        security.tokens() == null
            ? null
            : new Reloading<>(
                "tokens", List.of(security.tokens()), texts -> Tokens.parse(texts.get(0)));
    needsCertificate = security.clientAuthorities() != null;
    // Later, an empty file revokes every token. At the start it can only be a mistake.
    if (tokens != null && tokens.get().isEmpty()) {
      throw new IllegalArgumentException("--token-file holds no token");
    }
  }

  public void protect(NettyServerBuilder server) {
    server.intercept(this);
    if (tls != null) {
      server.sslContext(tls);
    }
  }

  /** Looks for new certificates and tokens. The server calls it now and then. */
  public void reload() {
    if (tls != null) {
      tls.look();
    }
    if (tokens != null) {
      tokens.look();
    }
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    boolean open = HealthGrpc.SERVICE_NAME.equals(call.getMethodDescriptor().getServiceName());
    String objection = open ? null : objection(call, headers);
    if (objection == null) {
      return next.startCall(call, headers);
    }
    call.close(Status.UNAUTHENTICATED.withDescription(objection), new Metadata());
    return new ServerCall.Listener<>() {};
  }

  private @Nullable String objection(ServerCall<?, ?> call, Metadata headers) {
    if (needsCertificate
        && !isVerified(call.getAttributes().get(Grpc.TRANSPORT_ATTR_SSL_SESSION))) {
      return "the server needs a client certificate from an authority that it trusts";
    }
    if (tokens == null) {
      return null;
    }
    String header = headers.get(AUTHORIZATION);
    if (header == null || !header.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
      return "the server needs a bearer token";
    }
    return tokens.get().accepts(header.substring(BEARER.length()).strip())
        ? null
        : "the bearer token is not valid";
  }

  private static boolean isVerified(@Nullable SSLSession session) {
    try {
      return session != null && session.getPeerCertificates().length > 0;
    } catch (SSLPeerUnverifiedException e) {
      return false;
    }
  }
}
