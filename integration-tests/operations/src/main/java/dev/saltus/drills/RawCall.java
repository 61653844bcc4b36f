package dev.saltus.drills;

import com.google.protobuf.Message;
import dev.saltus.service.dispatch.Rpc;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;

/** A call without the SDK's checks and retries. Its answers are read and dropped. */
final class RawCall {
  private final CompletableFuture<Status> ended = new CompletableFuture<>();
  private final Channel channel;
  private final Rpc<?, ?> rpc;
  private final ClientCall<?, ?> call;

  private RawCall(Channel channel, Rpc<?, ?> rpc, Message request) {
    this.channel = channel;
    this.rpc = rpc;
    this.call = start(rpc, request);
  }

  static ManagedChannel connect(ServerProcess server) {
    return Grpc.newChannelBuilder(server.address(), InsecureChannelCredentials.create())
        .maxInboundMessageSize(Integer.MAX_VALUE)
        .build();
  }

  static RawCall start(Channel channel, Message problem) {
    Requests.Request request = Requests.of(problem);
    return new RawCall(channel, request.rpc(), request.message());
  }

  /** An empty request of the same method, which a worker of the same lane must refuse. */
  RawCall followUp() {
    return new RawCall(channel, rpc, rpc.prototype());
  }

  CompletableFuture<Status> ended() {
    return ended;
  }

  void cancel() {
    call.cancel("the drill cancels", null);
  }

  @SuppressWarnings("unchecked") // The request was built from this method's prototype.
  private <Q extends Message, R extends Message> ClientCall<Q, R> start(
      Rpc<Q, R> method, Message request) {
    ClientCall<Q, R> started = channel.newCall(method.method(), CallOptions.DEFAULT);
    started.start(
        new ClientCall.Listener<>() {
          @Override
          public void onClose(Status status, Metadata trailers) {
            ended.complete(status);
          }
        },
        new Metadata());
    started.request(Integer.MAX_VALUE);
    started.sendMessage((Q) request);
    started.halfClose();
    return started;
  }
}
