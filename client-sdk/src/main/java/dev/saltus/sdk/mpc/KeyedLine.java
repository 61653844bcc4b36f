package dev.saltus.sdk.mpc;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.saltus.sdk.DeadlineExceededException;
import dev.saltus.sdk.SaltusException;
import dev.saltus.sdk.internal.LoopChannel;
import dev.saltus.v1.ObserveRequest;
import dev.saltus.v1.ObserveResponse;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import java.time.Duration;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * The calls about one problem. They name it by its key, and a replica that does not know the key
 * gets the problem itself.
 */
final class KeyedLine<Q extends Message, R> {
  private final Q problem;
  private final BiFunction<Q, Duration, R> send;
  private final BiFunction<Q, ByteString, Q> named;
  private final BiFunction<Q, Q, Q> spelledOut;
  private final Function<R, ByteString> keyOf;
  private ByteString key = ByteString.EMPTY;

  private KeyedLine(
      Q problem,
      BiFunction<Q, Duration, R> send,
      BiFunction<Q, ByteString, Q> named,
      BiFunction<Q, Q, Q> spelledOut,
      Function<R, ByteString> keyOf) {
    this.problem = problem;
    this.send = send;
    this.named = named;
    this.spelledOut = spelledOut;
    this.keyOf = keyOf;
  }

  static KeyedLine<StepRequest, StepResponse> of(LoopChannel channel, StepRequest problem) {
    return new KeyedLine<>(
        problem,
        channel::step,
        (request, key) -> request.toBuilder().setKey(key).build(),
        (request, whole) -> request.toBuilder().mergeFrom(whole).build(),
        StepResponse::getKey);
  }

  static KeyedLine<ObserveRequest, ObserveResponse> of(
      LoopChannel channel, ObserveRequest problem) {
    return new KeyedLine<>(
        problem,
        channel::observe,
        (request, key) -> request.toBuilder().setKey(key).build(),
        (request, whole) -> request.toBuilder().mergeFrom(whole).build(),
        ObserveResponse::getKey);
  }

  /** A request that holds nothing but the problem. */
  Q problem() {
    return problem;
  }

  /** A request with the problem in it. */
  Q whole(Q request) {
    return spelledOut.apply(request, problem);
  }

  R call(Q request, Duration timeout) {
    long start = System.nanoTime();
    if (!key.isEmpty()) {
      try {
        return send.apply(named.apply(request, key), timeout);
      } catch (SaltusException refusal) {
        if (!Loops.isUnknownKey(refusal)) {
          throw refusal;
        }
      }
    }
    R answer = send.apply(whole(request), timeout.minusNanos(System.nanoTime() - start));
    key = keyOf.apply(answer);
    return answer;
  }

  /**
   * Gives a first try part of the time, so that a replica that hangs leaves some for another.
   *
   * @param request made for the time that its try has
   */
  R callTwice(Function<Duration, Q> request, Duration firstTry, Duration timeout) {
    long start = System.nanoTime();
    try {
      return call(request.apply(firstTry), firstTry);
    } catch (DeadlineExceededException late) {
      Duration left = timeout.minusNanos(System.nanoTime() - start);
      if (left.isNegative() || left.isZero()) {
        throw late;
      }
      return call(request.apply(left), left);
    }
  }
}
