package dev.saltus.engine.expression;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.function.Supplier;

/** Compiled functions by structure, shared by all calls and bounded in size. */
public final class FunctionCache {
  /** What a class costs however little it computes, in nodes. It bounds the number of classes. */
  private static final int CLASS_WEIGHT = 200;

  private final Cache<KernelKey, Kernel> kernels;

  public FunctionCache(long maxNodes) {
    kernels =
        Caffeine.newBuilder()
            .maximumWeight(maxNodes)
            .weigher(
                (KernelKey key, Kernel kernel) -> CLASS_WEIGHT + key.weight() + kernel.operations())
            .executor(Runnable::run)
            .recordStats()
            .build();
  }

  /**
   * Two calls that miss at once both compile, so that neither waits on, or fails with, the other.
   */
  Kernel get(KernelKey key, Supplier<Kernel> compile) {
    Kernel kernel = kernels.getIfPresent(key);
    if (kernel == null) {
      kernel = compile.get();
      kernels.put(key, kernel);
    }
    return kernel;
  }

  public long hits() {
    return kernels.stats().hitCount();
  }

  public long misses() {
    return kernels.stats().missCount();
  }

  public long size() {
    return kernels.estimatedSize();
  }
}
