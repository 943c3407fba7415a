package org.shardproof.core.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.Refusals.assertRefused;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;

class TextFilesTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsEachEncodingWithAndWithoutAMark(String charset) throws IOException {
        for (String text : List.of("", "x", "{\r\n\"größe 😀\"}\r\n")) {
            for (String mark : List.of("", "\uFEFF")) {
                Path file = Files.writeString(directory.resolve("text"), mark + text, Charset.forName(charset));

                assertThat(TextFiles.read(file)).isEqualTo(text);
            }
        }
    }

    @Test
    void anotherEncodingIsRefusedInsteadOfGuessed() throws IOException {
        Path file = Files.writeString(directory.resolve("latin"), "größe", ISO_8859_1);

        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> TextFiles.read(file))
                .hasMessageContainingAll(file.toString(), "save it as UTF-8");
    }

    @Test
    void whatCannotBeReadIsNamed() throws IOException {
        Path huge = directory.resolve("huge");
        try (RandomAccessFile sparse = new RandomAccessFile(huge.toFile(), "rw")) {
            sparse.setLength(Limits.PROOF_BYTES + 1);
        }

        assertRefused(ErrorCode.LIMIT_EXCEEDED, () -> TextFiles.read(huge))
                .hasMessageEndingWith("huge is larger than 64 MiB");
        assertRefused(ErrorCode.NOT_FOUND, () -> TextFiles.read(directory.resolve("absent")))
                .hasMessageContaining("absent: no such file");
        assertRefused(ErrorCode.IO_ERROR, () -> TextFiles.read(directory)).hasMessageContaining(directory.toString());
    }
}
