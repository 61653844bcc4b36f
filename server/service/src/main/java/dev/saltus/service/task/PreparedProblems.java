package dev.saltus.service.task;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.hash.Hashing;
import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Message;
import com.google.rpc.Code;
import com.google.rpc.ErrorInfo;
import dev.saltus.engine.mpc.Controller;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.Limits;
import io.grpc.protobuf.StatusProto;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * The problems of running loops, ready to answer a sample, under a hash of their content. It is
 * bounded by their size, and a miss costs only time.
 *
 * @param <S> a request that holds nothing but its problem
 * @param <T> what answers samples
 */
final class PreparedProblems<S extends Message, T> {
  private static final long CAPACITY = Runtime.getRuntime().maxMemory() / 16;

  /** What a small problem holds that no limit counts, and a parsed byte of a message. */
  private static final long LEAST_BYTES = 200_000;

  private static final long BYTES_PER_WIRE_BYTE = 200;

  /** A call can hold an idle workspace, its own, and that of a planner's second try at once. */
  private static final int LIVE_COPIES = 3;

  private static final String PURPOSE = "the prepared problem";

  /**
   * One problem.
   *
   * @param workingBytes the memory that one workspace for it needs
   */
  record Prepared<S, T>(ByteString key, S source, T value, long workingBytes) {}

  private final BiFunction<S, Call, T> preparer;
  private final Cache<ByteString, Prepared<S, T>> cache;

  PreparedProblems(BiFunction<S, Call, T> preparer) {
    this.preparer = preparer;
    cache =
        Caffeine.newBuilder()
            .maximumWeight(CAPACITY >> 10)
            .weigher((ByteString key, Prepared<S, T> entry) -> kilobytes(entry))
            .executor(Runnable::run)
            .build();
  }

  private int kilobytes(Prepared<S, T> entry) {
    long bytes =
        LEAST_BYTES
            + BYTES_PER_WIRE_BYTE * Math.min(entry.source.getSerializedSize(), 20_000)
            + 8L * entry.source.getSerializedSize()
            + Controller.IDLE_WORKSPACES * entry.workingBytes;
    return (int) Math.min(Integer.MAX_VALUE, bytes >> 10);
  }

  /** The problem that a request holds, or else names by its key. */
  Prepared<S, T> of(ByteString key, S source, Call call) {
    boolean whole = source.getSerializedSize() > 0;
    if (key.isEmpty()) {
      return obtain(hash(ByteString.EMPTY, source), () -> source, call);
    }
    if (whole) {
      throw new InvalidProblemException("key", "give either a key or the problem that it names");
    }
    return obtain(key, this::unknownKey, call);
  }

  /** A problem that differs from another in a way that a small message describes in full. */
  Prepared<S, T> variant(Prepared<S, T> base, Message change, Supplier<S> source, Call call) {
    return obtain(hash(base.key, change), source, call);
  }

  /**
   * Two calls that miss at once both prepare, so that neither waits on, or fails with, the other.
   */
  private Prepared<S, T> obtain(ByteString key, Supplier<S> source, Call call) {
    Prepared<S, T> entry = cache.getIfPresent(key);
    if (entry == null) {
      entry = prepare(key, source.get(), call);
      cache.put(key, entry);
    }
    call.limits().memory().reserve(PURPOSE, LIVE_COPIES * entry.workingBytes);
    return entry;
  }

  /** What is prepared outlives the call, so it must keep neither its budget nor its reservation. */
  private Prepared<S, T> prepare(ByteString key, S source, Call call) {
    try (Meter meter = new Meter(call.limits().memory())) {
      Limits lasting = call.limits().chargedTo(meter);
      T value = preparer.apply(source, new Call(call.budget(), lasting, call.functions()));
      return new Prepared<>(key, source, value, meter.total);
    }
  }

  private static ByteString hash(ByteString prefix, Message message) {
    byte[] bytes = new byte[prefix.size() + message.getSerializedSize()];
    CodedOutputStream out = CodedOutputStream.newInstance(bytes);
    out.useDeterministicSerialization();
    try {
      out.writeRawBytes(prefix);
      message.writeTo(out);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return ByteString.copyFrom(Hashing.sha256().hashBytes(bytes).asBytes());
  }

  private S unknownKey() {
    throw StatusProto.toStatusRuntimeException(
        com.google.rpc.Status.newBuilder()
            .setCode(Code.NOT_FOUND_VALUE)
            .setMessage("this replica does not know the key: send the whole problem in its place")
            .addDetails(
                Any.pack(
                    ErrorInfo.newBuilder()
                        .setDomain("saltus.dev")
                        .setReason("UNKNOWN_KEY")
                        .build()))
            .build());
  }

  /** Adds up what a problem reserves while it is prepared, at the expense of the call. */
  private static final class Meter implements Limits.Memory, AutoCloseable {
    private final Map<String, Long> purposes = new HashMap<>();
    private Limits.Memory owner;
    private long total;

    Meter(Limits.Memory owner) {
      this.owner = owner;
    }

    @Override
    public synchronized void reserve(String what, long bytes) {
      long more = bytes - purposes.getOrDefault(what, 0L);
      if (more > 0) {
        owner.reserve(PURPOSE, LIVE_COPIES * (total + more));
        total += more;
        purposes.put(what, bytes);
      }
    }

    @Override
    public synchronized void close() {
      owner = Limits.Memory.UNTRACKED;
    }
  }
}
