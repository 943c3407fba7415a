package org.shardproof.core.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RawNamesTest {
    @Property(seed = "1", tries = 2000)
    void anyBytesComeBackAsTheyWere(@ForAll byte[] bytes) {
        assertThat(RawNames.bytes(RawNames.text(bytes))).isEqualTo(bytes);
    }

    @Test
    void textStaysTextEvenWhereItsSurrogatesLookLikeRawBytes() {
        for (String text : List.of("caf\u00e9", "\uFFFD", "\uD83D\uDCA9")) {
            assertThat(RawNames.text(text.getBytes(UTF_8))).isEqualTo(text);
            assertThat(RawNames.isUtf8(text)).isTrue();
        }
    }

    @Test
    void onlyAVolumesPathTakesRawBytesAndOnlyInTheirOneForm() {
        RemotePath latin1 = RemotePath.parse("/" + RawNames.text(new byte[] {'c', (byte) 0xe9}));

        assertThat(latin1.text()).isEqualTo("/c\uDCE9");
        assertThatThrownBy(latin1::check).hasMessageContaining("not valid text");
        assertThatThrownBy(() -> RemotePath.parse("/\uDCC3\uDCA9")).hasMessageContaining("not valid text");
        assertThatThrownBy(() -> RemotePath.parse("/\uD800")).hasMessageContaining("not valid text");
    }
}
