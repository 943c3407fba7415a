package org.shardproof.core.erasure;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Turns one block of a matrix into a loop of straight-line Vector API calls. With the coefficients 5 and 3, its body is
 * {@code twice(twice(a) ^ b) ^ a ^ b}. Written in Java, the loop would test each coefficient bit, or rely on helper
 * methods, and C2 keeps vectors in registers only while everything is inlined.
 */
final class HornerCompiler {
    /** The only width in use: JDK 17 keeps boxing vectors once two widths have run in one JVM. */
    static final int VECTOR_BYTES = VectorSupport.width();

    /** The tricks that ask for this gain nothing with AVX2, or lose. */
    private static final boolean AVX512 = VECTOR_BYTES == 64;

    // A block's inputs and sums about fill AVX2's sixteen registers, and its loop stays small enough for C2.
    static final int BLOCK_COLUMNS = 10;
    static final int BLOCK_ROWS = 4;

    private static final MethodType LOOP =
            MethodType.methodType(int.class, byte[][].class, byte[][].class, int.class, int.class);
    private static final String CLASS_NAME = "ShardproofHornerLoop";

    private static final String BYTE_VECTOR = "jdk/incubator/vector/ByteVector";
    private static final String INT_VECTOR = "jdk/incubator/vector/IntVector";
    private static final String RETURNS_VECTOR = ")L" + BYTE_VECTOR + ";";
    private static final String VECTOR = "Ljdk/incubator/vector/Vector;";
    private static final String SPECIES = "Ljdk/incubator/vector/VectorSpecies;";
    private static final String OPERATORS = "jdk/incubator/vector/VectorOperators";

    /** What {@link #carry} adds besides the reduction. */
    private static final int BIAS = 0x7F;

    // The method's local variables: its four parameters, two constants, its result, three for each row, the inputs'
    // arrays, and the terms.
    private static final int INPUTS = 0;
    private static final int OUTPUTS = 1;
    private static final int AT = 2;
    private static final int END = 3;
    private static final int LOW_BITS = 4;
    private static final int REDUCTION = 5;
    private static final int TOUCHED = 6;
    private static final int OUTPUT_ARRAY = 7;
    private static final int SUM = OUTPUT_ARRAY + BLOCK_ROWS;
    private static final int CARRY = SUM + BLOCK_ROWS;
    private static final int INPUT_ARRAY = CARRY + BLOCK_ROWS;
    private static final int TERM = INPUT_ARRAY + BLOCK_COLUMNS;

    private final LoopWriter code = new LoopWriter(CLASS_NAME, "loop", LOOP.descriptorString());
    private final int firstRow;
    private final int firstColumn;
    private final int[][] block;

    /** For each row and bit, the terms to add: the inputs whose coefficients have that bit, or pairs that stand for them. */
    private final List<BitSet> sums = new ArrayList<>();

    private final List<CommonXors.Pair> pairs;
    private final BitSet computed = new BitSet();

    /** For each row, what its sum would be so far if all inputs were zero. */
    private final int[] bias = new int[BLOCK_ROWS];

    private HornerCompiler(int[][] rows, int firstRow, int firstColumn) {
        this.firstRow = firstRow;
        this.firstColumn = firstColumn;
        this.block = Arrays.stream(rows, firstRow, Math.min(rows.length, firstRow + BLOCK_ROWS))
                .map(row -> Arrays.copyOfRange(row, firstColumn, Math.min(row.length, firstColumn + BLOCK_COLUMNS)))
                .toArray(int[][]::new);
        for (int[] row : block) {
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                BitSet sum = new BitSet();
                for (int column = 0; column < row.length; column++) {
                    sum.set(column, (row[column] >> bit) % 2 == 1);
                }
                sums.add(sum);
            }
        }
        this.pairs = CommonXors.factor(sums, BLOCK_COLUMNS);
    }

    /**
     * Returns {@code int loop(byte[][] inputs, byte[][] outputs, int at, int end)}, for ranges of whole vectors. A
     * block that does not start at column 0 adds to its outputs instead of setting them. The result only keeps C2 from
     * dropping the reads that {@link #waitsForStores} calls for.
     */
    static MethodHandle compile(int[][] rows, int firstRow, int firstColumn) {
        byte[] classFile = new HornerCompiler(rows, firstRow, firstColumn).write();
        try {
            return MethodHandles.publicLookup().findStatic(new Loader().define(classFile), "loop", LOOP);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot link a generated loop", e);
        }
    }

    private byte[] write() {
        // With the arrays in locals, C2 moves their bounds checks out of the loop.
        for (int column = 0; column < block[0].length; column++) {
            code.loadElement(INPUTS, firstColumn + column);
            code.store(INPUT_ARRAY + column);
        }
        for (int row = 0; row < block.length; row++) {
            code.loadElement(OUTPUTS, firstRow + row);
            code.store(OUTPUT_ARRAY + row);
        }
        code.push(0);
        code.storeInt(TOUCHED);
        code.loop(AT, END, VECTOR_BYTES, this::writeBody);
        code.loadInt(TOUCHED);
        return code.finish();
    }

    private void writeBody() {
        broadcast(BIAS);
        code.store(LOW_BITS);
        broadcast(BIAS ^ Galois.REDUCTION);
        code.store(REDUCTION);
        for (int column = 0; column < block[0].length; column++) {
            read(INPUT_ARRAY + column);
            code.store(TERM + column);
        }
        if (waitsForStores()) {
            for (int row = 0; row < block.length; row++) {
                code.addByte(TOUCHED, OUTPUT_ARRAY + row, AT, VECTOR_BYTES - 1);
            }
        }
        for (int bit = 7; bit >= 0; bit--) {
            for (int row = 0; row < block.length; row++) {
                step(row, bit);
            }
        }
        for (int row = 0; row < block.length; row++) {
            int array = OUTPUT_ARRAY + row;
            int excess = bias[row];
            code.load(SUM + row);
            xor(() -> broadcast(excess));
            if (firstColumn > 0) {
                xor(() -> read(array));
            }
            code.store(SUM + row);
            write(SUM + row, array);
        }
    }

    /**
     * Java's arrays are not aligned, so most stores span two cache lines, and Intel's processors fetch those one at a time. A loop
     * with several outputs and few doublings spends half its time there, unless it first reads a byte of each line.
     */
    private boolean waitsForStores() {
        return AVX512
                && block.length > 1
                && Arrays.stream(block).flatMapToInt(Arrays::stream).allMatch(coefficient -> coefficient < 0x80);
    }

    /**
     * One step of Horner's rule: sum = the inputs whose coefficients have this bit, plus twice the sum. The sum comes
     * last to keep its chain of dependencies short. The code has no zero coefficient, so every sum gets started.
     */
    private void step(int row, int bit) {
        int sum = SUM + row;
        List<Runnable> terms = new ArrayList<>();
        sums.get(row * Byte.SIZE + bit).stream().forEach(term -> {
            compute(term);
            terms.add(() -> code.load(TERM + term));
        });
        boolean started = Arrays.stream(block[row]).anyMatch(coefficient -> coefficient >> bit > 1);
        if (started) {
            terms.add(() -> shifted(sum));
            bias[row] = Galois.multiply(2, bias[row]) ^ BIAS;
        }
        if (terms.isEmpty()) {
            return;
        }
        terms.get(0).run();
        terms.stream().skip(1).forEach(this::xor);
        code.store(sum);
        // A carry leaves the top bit alone, so the next need not wait for this one to be added.
        carry(sum);
        if (started) {
            code.load(sum);
            xor(() -> code.load(CARRY + row));
            code.store(sum);
        }
        code.store(CARRY + row);
    }

    /** A pair is computed where it is first needed, so that it holds no register before. */
    private void compute(int term) {
        if (term >= BLOCK_COLUMNS && !computed.get(term)) {
            computed.set(term);
            CommonXors.Pair pair = pairs.get(term - BLOCK_COLUMNS);
            compute(pair.left());
            compute(pair.right());
            xorOnce(TERM + pair.left(), TERM + pair.right());
            code.store(TERM + term);
        }
    }

    /** With AVX-512, C2 would fold this XOR into each of its users, and so repeat it. A change of lanes stops that. */
    private void xorOnce(int left, int right) {
        if (AVX512) {
            asInts(left);
            xor(INT_VECTOR, () -> asInts(right));
            showClass();
            code.invokeVirtual(INT_VECTOR, "reinterpretAsBytes", "(" + RETURNS_VECTOR);
        } else {
            code.load(left);
            xor(() -> code.load(right));
        }
    }

    private void asInts(int local) {
        code.load(local);
        showClass();
        code.invokeVirtual(BYTE_VECTOR, "reinterpretAsInts", "()L" + INT_VECTOR + ";");
    }

    /** Pushes {@code sum.add(sum)}. */
    private void shifted(int sum) {
        code.load(sum);
        combine("add", sum);
    }

    /**
     * Pushes {@code sum.or(0x7F).max(0x7F ^ 0x1D)}: 0x7F, plus the reduction where doubling will lose a top bit. The 0x7F is the
     * same for all data, so it is taken out once, at the end. A mask would need no such bias, but is slow on AVX-512 in JDK 17.
     */
    private void carry(int sum) {
        code.load(sum);
        combine("or", LOW_BITS);
        combine("max", REDUCTION);
    }

    private void combine(String operation, int operand) {
        code.load(operand);
        code.invokeVirtual(BYTE_VECTOR, operation, "(" + VECTOR + RETURNS_VECTOR);
    }

    private void xor(Runnable pushOperand) {
        xor(BYTE_VECTOR, pushOperand);
    }

    private void xor(String type, Runnable pushOperand) {
        code.getStatic(OPERATORS, "XOR", "L" + OPERATORS + "$Associative;");
        pushOperand.run();
        code.invokeVirtual(type, "lanewise", "(L" + OPERATORS + "$Binary;" + VECTOR + ")L" + type + ";");
    }

    private void read(int array) {
        species();
        code.load(array);
        code.loadInt(AT);
        code.invokeStatic(BYTE_VECTOR, "fromArray", "(" + SPECIES + "[BI" + RETURNS_VECTOR);
    }

    private void write(int sum, int array) {
        code.load(sum);
        showClass();
        code.load(array);
        code.loadInt(AT);
        code.invokeVirtual(BYTE_VECTOR, "intoArray", "([BI)V");
    }

    /**
     * A call that tells C2 the class of the vector on the stack. The API's final methods otherwise rely on what they have seen,
     * which early in a JVM's life is nothing, and then the vector is boxed and handled byte by byte.
     */
    private void showClass() {
        code.duplicate();
        code.invokeVirtual("jdk/incubator/vector/Vector", "length", "()I");
        code.pop();
    }

    private void broadcast(int value) {
        species();
        code.push((byte) value);
        code.invokeStatic(BYTE_VECTOR, "broadcast", "(" + SPECIES + "B" + RETURNS_VECTOR);
    }

    private void species() {
        code.getStatic(BYTE_VECTOR, "SPECIES_" + VECTOR_BYTES * Byte.SIZE, SPECIES);
    }

    /** One for each loop, so that it is unloaded with its matrix. It sees the JDK whatever a container hides. */
    private static final class Loader extends ClassLoader {
        Loader() {
            super(getPlatformClassLoader());
        }

        Class<?> define(byte[] classFile) {
            return defineClass(CLASS_NAME, classFile, 0, classFile.length);
        }
    }
}
