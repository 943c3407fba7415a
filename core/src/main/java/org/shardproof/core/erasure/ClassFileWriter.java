package org.shardproof.core.erasure;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.util.HashMap;
import java.util.Map;

/**
 * Writes a class whose one static method has one loop and no other branches. That is all {@link HornerCompiler}
 * needs, and JDK 17 has no public API for it. Chapters 4 and 6 of the JVM specification define the numbers.
 */
final class ClassFileWriter {
    // The last format that needs no stack map frames.
    private static final int JAVA_5 = 49;
    private static final int PUBLIC_FINAL = 0x11;
    private static final int PUBLIC_STATIC = 0x09;
    private static final int MAX_STACK = 16;
    private static final int JUMP_BYTES = 3;

    private static final int UTF8 = 1;
    private static final int CLASS = 7;
    private static final int FIELD = 9;
    private static final int METHOD = 10;
    private static final int NAME_AND_TYPE = 12;

    private final Bytes pool = new Bytes();
    private final Map<String, Integer> poolIndexes = new HashMap<>();
    private Bytes code = new Bytes();

    void push(int value) {
        code.u1(0x11).u2(value); // sipush
    }

    void duplicate() {
        code.u1(0x59);
    }

    void pop() {
        code.u1(0x57);
    }

    void loadInt(int local) {
        code.u1(0x15).u1(local); // iload
    }

    void storeInt(int local) {
        code.u1(0x36).u1(local); // istore
    }

    /** Writes {@code sum += array[index + offset]}, for an array of bytes. */
    void addByte(int sumLocal, int arrayLocal, int indexLocal, int offset) {
        loadInt(sumLocal);
        load(arrayLocal);
        loadInt(indexLocal);
        push(offset);
        code.u1(0x60).u1(0x33).u1(0x60); // iadd, baload, iadd
        storeInt(sumLocal);
    }

    void load(int local) {
        code.u1(0x19).u1(local); // aload
    }

    void store(int local) {
        code.u1(0x3A).u1(local); // astore
    }

    void loadElement(int arrayLocal, int index) {
        load(arrayLocal);
        push(index);
        code.u1(0x32); // aaload
    }

    void getStatic(String owner, String name, String type) {
        code.u1(0xB2).u2(member(FIELD, owner, name, type));
    }

    void invokeVirtual(String owner, String name, String type) {
        code.u1(0xB6).u2(member(METHOD, owner, name, type));
    }

    void invokeStatic(String owner, String name, String type) {
        code.u1(0xB8).u2(member(METHOD, owner, name, type));
    }

    /** Writes {@code for (; counter < limit; counter += step) body}. */
    void loop(int counterLocal, int limitLocal, int step, Runnable writeBody) {
        Bytes before = code;
        code = new Bytes();
        writeBody.run();
        Bytes body = code.u1(0x84).u1(counterLocal).u1(step); // iinc
        code = before;
        int head = code.size();
        loadInt(counterLocal);
        loadInt(limitLocal);
        code.u1(0xA2).u2(body.size() + 2 * JUMP_BYTES).add(body); // if_icmpge
        int back = head - code.size();
        code.u1(0xA7).u2(back); // goto
    }

    /** The method returns the int that was pushed last. */
    byte[] toClass(String className, String methodName, String methodType, int locals) {
        code.u1(0xAC); // ireturn
        Bytes body = new Bytes().u2(MAX_STACK).u2(locals).sized(code);
        body.u2(0).u2(0); // no exception handlers, no attributes

        Bytes rest = new Bytes().u2(PUBLIC_FINAL).u2(type(className)).u2(type("java/lang/Object"));
        rest.u2(0).u2(0).u2(1); // no interfaces, no fields, one method
        rest.u2(PUBLIC_STATIC).u2(text(methodName)).u2(text(methodType));
        rest.u2(1).u2(text("Code")).sized(body).u2(0); // no class attributes

        Bytes file = new Bytes().u2(0xCAFE).u2(0xBABE).u2(0).u2(JAVA_5);
        return file.u2(poolIndexes.size() + 1).add(pool).add(rest).toByteArray();
    }

    private int member(int tag, String owner, String name, String type) {
        int nameAndType = constant(new Bytes().u1(NAME_AND_TYPE).u2(text(name)).u2(text(type)));
        return constant(new Bytes().u1(tag).u2(type(owner)).u2(nameAndType));
    }

    private int type(String name) {
        return constant(new Bytes().u1(CLASS).u2(text(name)));
    }

    private int text(String ascii) {
        Bytes entry = new Bytes().u1(UTF8).u2(ascii.length());
        entry.writeBytes(ascii.getBytes(ISO_8859_1));
        return constant(entry);
    }

    private int constant(Bytes entry) {
        return poolIndexes.computeIfAbsent(entry.toString(ISO_8859_1), unseen -> {
            pool.add(entry);
            return poolIndexes.size() + 1;
        });
    }

    private static final class Bytes extends ByteArrayOutputStream {
        Bytes u1(int value) {
            write(value);
            return this;
        }

        Bytes u2(int value) {
            return u1(value >> 8).u1(value);
        }

        Bytes add(Bytes more) {
            writeBytes(more.toByteArray());
            return this;
        }

        Bytes sized(Bytes more) {
            return u2(more.size() >> 16).u2(more.size()).add(more);
        }
    }
}
