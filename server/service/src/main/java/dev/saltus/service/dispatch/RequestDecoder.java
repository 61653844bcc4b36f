package dev.saltus.service.dispatch;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.WireFormat;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.InvalidProblemException;
import io.grpc.MethodDescriptor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongConsumer;

/**
 * Parses a request, after one pass over its bytes that builds nothing. That pass finds how much
 * heap the message will take, since two bytes on the wire can become an object of a hundred, and
 * any field that this server does not know and would otherwise ignore.
 */
final class RequestDecoder {
  /** Leaves a request as bytes, so that it is parsed by a worker and not by the event loop. */
  static final MethodDescriptor.Marshaller<byte[]> UNPARSED =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(byte[] bytes) {
          return new ByteArrayInputStream(bytes);
        }

        @Override
        public byte[] parse(InputStream stream) {
          try {
            // Without compression, gRPC's stream knows its length.
            byte[] bytes = new byte[stream.available()];
            stream.readNBytes(bytes, 0, bytes.length);
            return bytes;
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };

  private static final int DEEPEST = 64;
  private static final int OBJECT_BYTES = 64;
  private static final int FIELDS_BETWEEN_CHECKS = 4_096;

  /** While a list grows, its old array and one half as large again are both alive. */
  private static final int LIST_GROWTH = 3;

  private final CodedInputStream input;
  private final Budget budget;
  private final LongConsumer reserve;
  private final Faults faults = new Faults();
  private final Deque<String> path = new ArrayDeque<>();
  private long heapBytes;
  private int fields;
  private int unknownFields;

  private RequestDecoder(byte[] bytes, Budget budget, LongConsumer reserve) {
    this.input = CodedInputStream.newInstance(bytes);
    this.budget = budget;
    this.reserve = reserve;
  }

  /**
   * Parses the bytes as a message like the prototype.
   *
   * @param reserve is told the heap that the message needs before it is built, and may refuse
   */
  static <Q extends Message> Q decode(
      byte[] bytes, Q prototype, Budget budget, LongConsumer reserve) {
    try {
      new RequestDecoder(bytes, budget, reserve).scan(prototype.getDescriptorForType());
      @SuppressWarnings("unchecked") // A message's parser makes messages of its own class.
      Q request = (Q) prototype.getParserForType().parseFrom(cancellable(bytes, budget));
      return request;
    } catch (IOException e) {
      throw new InvalidProblemException(
          "request",
          "is not a " + prototype.getDescriptorForType().getFullName() + ": " + e.getMessage());
    }
  }

  private void scan(Descriptor type) throws IOException {
    scanMessage(type);
    faults.throwIfAny();
    reserve.accept(heapBytes);
  }

  private void scanMessage(Descriptor type) throws IOException {
    if (path.size() > DEEPEST) {
      throw new IOException("messages are nested more than " + DEEPEST + " deep");
    }
    heapBytes += OBJECT_BYTES + (long) Long.BYTES * type.toProto().getFieldCount();
    for (int tag = input.readTag(); tag != 0; tag = input.readTag()) {
      if (++fields % FIELDS_BETWEEN_CHECKS == 0) {
        stopIfCancelled(budget);
        reserve.accept(heapBytes);
      }
      int number = WireFormat.getTagFieldNumber(tag);
      FieldDescriptor field = type.findFieldByNumber(number);
      if (field != null && accepts(field, WireFormat.getTagWireType(tag))) {
        scanField(field, tag);
      } else {
        noteUnknownField(type, number);
        input.skipField(tag);
      }
    }
  }

  private void scanField(FieldDescriptor field, int tag) throws IOException {
    if (WireFormat.getTagWireType(tag) != WireFormat.WIRETYPE_LENGTH_DELIMITED) {
      heapBytes += field.isRepeated() ? LIST_GROWTH * Long.BYTES : 0;
      input.skipField(tag);
    } else if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
      int outer = input.pushLimit(input.readRawVarint32());
      path.addLast(field.getName());
      scanMessage(field.getMessageType());
      path.removeLast();
      input.popLimit(outer);
    } else {
      int length = input.readRawVarint32();
      input.skipRawBytes(length);
      heapBytes += OBJECT_BYTES + (long) length * heapPerWireByte(field);
    }
  }

  private static int heapPerWireByte(FieldDescriptor field) {
    return switch (field.getLiteType().getWireType()) {
      case WireFormat.WIRETYPE_LENGTH_DELIMITED -> Character.BYTES;
      case WireFormat.WIRETYPE_VARINT -> LIST_GROWTH * Long.BYTES;
      default -> LIST_GROWTH;
    };
  }

  private static boolean accepts(FieldDescriptor field, int wireType) {
    return wireType == field.getLiteType().getWireType()
        || (field.isPackable() && wireType == WireFormat.WIRETYPE_LENGTH_DELIMITED);
  }

  private void noteUnknownField(Descriptor type, int number) {
    faults.add(
        path.isEmpty() ? "request" : String.join(".", path),
        "this server does not know field "
            + number
            + " of "
            + type.getFullName()
            + "; is it older than the client?");
    if (++unknownFields > FIELDS_BETWEEN_CHECKS) {
      faults.throwIfAny();
    }
  }

  private static InputStream cancellable(byte[] bytes, Budget budget) {
    return new ByteArrayInputStream(bytes) {
      @Override
      public synchronized int read(byte[] buffer, int offset, int length) {
        stopIfCancelled(budget);
        return super.read(buffer, offset, length);
      }
    };
  }

  /** Time that has run out is for the task to report; only a cancellation ends the parsing. */
  private static void stopIfCancelled(Budget budget) {
    budget.isSpent();
  }
}
