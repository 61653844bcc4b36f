package dev.saltus.engine.linalg;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Writes arithmetic on a few arrays as bytecode with every index fixed. Over a handful of entries,
 * setting up a loop costs the JVM several times what the arithmetic does.
 */
final class Assembler {
  /** What a generated class implements. Each routine gives its arrays their meaning. */
  interface Routine {
    void run(double[] a, double[] b, double[] c, double[] d, double[] e);
  }

  /** An expression. It is computed each time that it is used, unless it is kept. */
  interface Value {
    void push(MethodVisitor method);

    default Value plus(Value other) {
      return with(other, Opcodes.DADD);
    }

    default Value minus(Value other) {
      return with(other, Opcodes.DSUB);
    }

    default Value times(Value other) {
      return with(other, Opcodes.DMUL);
    }

    default Value over(Value other) {
      return with(other, Opcodes.DDIV);
    }

    private Value with(Value other, int operation) {
      return method -> {
        push(method);
        other.push(method);
        method.visitInsn(operation);
      };
    }
  }

  static final Value ZERO = method -> method.visitInsn(Opcodes.DCONST_0);
  static final Value ONE = method -> method.visitInsn(Opcodes.DCONST_1);

  /** Stands for an array that a routine does not use. */
  static final double[] UNUSED = {};

  private static final String CLASS_NAME = Type.getInternalName(Assembler.class) + "Code";
  private static final String SIGNATURE = "([D[D[D[D[D)V";
  private static final int ARRAYS = 5;
  private static final int COUNTER = ARRAYS;

  private final MethodVisitor method;
  private int nextLocal = COUNTER + 1;
  private boolean looping;

  private Assembler(MethodVisitor method) {
    this.method = method;
  }

  /** A routine that runs some parts in turn. HotSpot compiles a part only below 8000 bytes. */
  static Routine assemble(List<Consumer<Assembler>> parts) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
    String[] interfaces = {Type.getInternalName(Routine.class)};
    writer.visit(V17, ACC_FINAL, CLASS_NAME, null, "java/lang/Object", interfaces);
    MethodVisitor constructor = writer.visitMethod(ACC_PUBLIC, "<init>", "()V", null, null);
    constructor.visitVarInsn(Opcodes.ALOAD, 0);
    constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
    finish(constructor);
    MethodVisitor run = writer.visitMethod(ACC_PUBLIC, "run", SIGNATURE, null, null);
    for (int p = 0; p < parts.size(); p++) {
      MethodVisitor part =
          writer.visitMethod(ACC_PRIVATE | ACC_STATIC, "part" + p, SIGNATURE, null, null);
      parts.get(p).accept(new Assembler(part));
      finish(part);
      for (int array = 0; array < ARRAYS; array++) {
        run.visitVarInsn(Opcodes.ALOAD, 1 + array);
      }
      run.visitMethodInsn(Opcodes.INVOKESTATIC, CLASS_NAME, "part" + p, SIGNATURE, false);
    }
    finish(run);
    return load(writer.toByteArray());
  }

  /** The sum of some terms, from the first to the last. */
  static Value sum(int count, IntFunction<Value> term) {
    Value sum = count == 0 ? ZERO : term.apply(0);
    for (int i = 1; i < count; i++) {
      sum = sum.plus(term.apply(i));
    }
    return sum;
  }

  /** An entry of the array at a place among the arguments. */
  Value entry(int array, int index) {
    boolean moves = looping;
    return unused -> {
      address(array, index, moves);
      method.visitInsn(Opcodes.DALOAD);
    };
  }

  /** Computes a value here, once. */
  Value keep(Value value) {
    int local = nextLocal;
    nextLocal += 2;
    value.push(method);
    method.visitVarInsn(Opcodes.DSTORE, local);
    return unused -> method.visitVarInsn(Opcodes.DLOAD, local);
  }

  Value[] keep(int count, IntFunction<Value> value) {
    Value[] kept = new Value[count];
    for (int i = 0; i < count; i++) {
      kept[i] = keep(value.apply(i));
    }
    return kept;
  }

  /** Reads the first entries of an array. */
  Value[] read(int array, int count) {
    return keep(count, index -> entry(array, index));
  }

  void store(int array, int index, Value value) {
    address(array, index, looping);
    value.push(method);
    method.visitInsn(Opcodes.DASTORE);
  }

  /** Runs a body some times. Each index that the body names is one higher in each round. */
  void repeat(int count, Runnable body) {
    Label test = new Label();
    Label end = new Label();
    method.visitInsn(Opcodes.ICONST_0);
    method.visitVarInsn(Opcodes.ISTORE, COUNTER);
    method.visitLabel(test);
    method.visitVarInsn(Opcodes.ILOAD, COUNTER);
    pushInteger(count);
    method.visitJumpInsn(Opcodes.IF_ICMPGE, end);
    looping = true;
    body.run();
    looping = false;
    method.visitIincInsn(COUNTER, 1);
    method.visitJumpInsn(Opcodes.GOTO, test);
    method.visitLabel(end);
  }

  private void address(int array, int index, boolean moves) {
    method.visitVarInsn(Opcodes.ALOAD, array);
    pushInteger(index);
    if (moves) {
      method.visitVarInsn(Opcodes.ILOAD, COUNTER);
      method.visitInsn(Opcodes.IADD);
    }
  }

  private void pushInteger(int value) {
    if (value <= Short.MAX_VALUE) {
      method.visitIntInsn(Opcodes.SIPUSH, value);
    } else {
      method.visitLdcInsn(value);
    }
  }

  private static void finish(MethodVisitor method) {
    method.visitInsn(Opcodes.RETURN);
    method.visitMaxs(0, 0);
    method.visitEnd();
  }

  private static Routine load(byte[] bytecode) {
    try {
      Class<?> type = MethodHandles.lookup().defineHiddenClass(bytecode, true).lookupClass();
      return type.asSubclass(Routine.class).getConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("generated code did not load", e);
    }
  }
}
