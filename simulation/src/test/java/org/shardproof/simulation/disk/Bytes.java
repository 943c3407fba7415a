package org.shardproof.simulation.disk;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** A file's content at one moment. It never changes, and shares its pages with the moments before. */
public final class Bytes {
    static final Bytes EMPTY = new Bytes(new byte[0][], 0);

    private static final int PAGE = 4096;
    private static final int SECTOR = 512;
    private static final byte[] ZEROS = new byte[PAGE];

    /** Past the length they hold zeros. */
    private final byte[][] pages;

    private final int length;

    private Bytes(byte[][] pages, int length) {
        this.pages = pages;
        this.length = length;
    }

    public int length() {
        return length;
    }

    /** As many as there are, up to {@code count}. */
    public byte[] first(int count) {
        ByteBuffer bytes = ByteBuffer.allocate(Math.min(count, length));
        read(bytes, 0);
        return bytes.array();
    }

    int read(ByteBuffer into, int position) {
        int end = Math.min(length, position + into.remaining());
        for (int at = position; at < end; at += PAGE - at % PAGE) {
            into.put(pages[at / PAGE], at % PAGE, Math.min(PAGE - at % PAGE, end - at));
        }
        return position < length ? end - position : -1;
    }

    Bytes written(ByteBuffer from, int position) {
        int end = position + from.remaining();
        Bytes next = resized(Math.max(length, end));
        for (int at = position; at < end; at += PAGE - at % PAGE) {
            next.pages[at / PAGE] = next.pages[at / PAGE].clone();
            from.get(next.pages[at / PAGE], at % PAGE, Math.min(PAGE - at % PAGE, end - at));
        }
        return next;
    }

    Bytes resized(int newLength) {
        byte[][] kept = Arrays.copyOf(pages, (newLength + PAGE - 1) / PAGE);
        Arrays.fill(kept, Math.min(pages.length, kept.length), kept.length, ZEROS);
        if (newLength < length && newLength % PAGE > 0) {
            kept[kept.length - 1] = Arrays.copyOf(Arrays.copyOf(kept[kept.length - 1], newLength % PAGE), PAGE);
        }
        return new Bytes(kept, newLength);
    }

    Bytes flipped(int position) {
        return written(ByteBuffer.wrap(new byte[] {(byte) (pages[position / PAGE][position % PAGE] ^ 1)}), position);
    }

    /** What a power cut leaves of the way from here to {@code later}: either length, and each sector from either. */
    Bytes tornTowards(Bytes later, RandomGenerator random) {
        Bytes torn = resized(random.nextBoolean() ? length : later.length);
        double reached = random.nextDouble();
        for (int page = 0; page < Math.min(torn.pages.length, later.pages.length); page++) {
            if (torn.pages[page] != later.pages[page]) {
                torn.pages[page] = torn.pages[page].clone();
                for (int at = 0; at < PAGE; at += SECTOR) {
                    int count = Math.min(SECTOR, torn.length - page * PAGE - at);
                    if (random.nextDouble() < reached && count > 0) {
                        System.arraycopy(later.pages[page], at, torn.pages[page], at, count);
                    }
                }
            }
        }
        return torn;
    }
}
