package org.shardproof.client.volume.format;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;

class PaddingTest {
    @Property(tries = 500, seed = "1")
    void aWriteGrowsByLittleToASizeThatItsNeighboursShare(
            @ForAll @IntRange(max = 44) int exponent, @ForAll @LongRange(max = 1L << 44) long rest) {
        long bytes = (1L << exponent) + rest % (1L << exponent);
        long padded = Padding.ofWrite(bytes);

        assertThat(padded % Padding.SMALLEST_STEP).isZero();
        assertThat(padded - bytes).isBetween(0L, Math.min(4 << 20, Math.max(16 << 10, bytes / 32)) - 1);
        assertThat(Padding.ofWrite(padded)).isEqualTo(padded);
        assertThat(Padding.ofWrite(padded + 1) - padded)
                .as("the step to the next size")
                .isGreaterThanOrEqualTo(Math.min(4 << 20, Math.max(16 << 10, padded / 64)));
        assertThat(Padding.ofPack(bytes)).isBetween(bytes, Math.min(padded, bytes + Padding.SMALLEST_STEP - 1));
    }
}
