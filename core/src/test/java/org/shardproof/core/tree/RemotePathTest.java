package org.shardproof.core.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.Refusals.assertRefused;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;

class RemotePathTest {
    @ParameterizedTest
    @CsvSource({"///,/", "a,/a", "a//b/,/a/b", "'/ a ','/ a '", "/...,/...", "a\\b,/a\\b"})
    void typedPathsLoseOnlyTheirSpareSlashes(String typed, String path) {
        assertThat(RemotePath.parse(typed).text()).isEqualTo(path);
    }

    @Test
    void anEmptyPathIsNotTheRoot() {
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> RemotePath.parse(""));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a", "/a/", "//a", "/.", "/a/../b", "/a\0b", "/\uD83D", "/\uDE00x"})
    void onlyTheCanonicalFormIsAPath(String path) {
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> new RemotePath(path).check());
    }

    @Test
    void limitsCountBytesAndAllowTheLimitItself() {
        String longestName = "/" + "é".repeat(127) + "x";
        String longestPath = longestName.repeat(15) + "/" + "é".repeat(100) + "/" + "x".repeat(54);
        String deepestPath = "/d".repeat(Limits.PATH_DEPTH - 1) + "/x";

        assertThat(longestPath.getBytes(UTF_8)).hasSize(Limits.PATH_BYTES);
        assertThat(List.of(longestName, longestPath, deepestPath))
                .allSatisfy(
                        path -> assertThat(new RemotePath(path).check().text()).isEqualTo(path));
        assertRefused(ErrorCode.LIMIT_EXCEEDED, () -> new RemotePath(longestName + "x").check())
                .hasMessageContaining("255 bytes");
        assertRefused(ErrorCode.LIMIT_EXCEEDED, () -> new RemotePath(longestPath + "x").check())
                .hasMessageContaining("4096 bytes");
        assertRefused(ErrorCode.LIMIT_EXCEEDED, () -> new RemotePath(deepestPath + "/x").check())
                .hasMessageContaining("100 levels");
    }

    @ParameterizedTest
    @CsvSource({"/a,/,a", "/a/b:c,/a,b:c"})
    void aPathIsItsParentAndItsName(String path, String parent, String name) {
        assertThat(new RemotePath(path).parent().text()).isEqualTo(parent);
        assertThat(new RemotePath(path).name()).isEqualTo(name);
        assertThat(new RemotePath(parent).child(name).text()).isEqualTo(path);
    }

    @Test
    void orderIsThatOfUnsignedUtf8() {
        List<String> letters = List.of(
                "", " ", "/", "a", "é", "\uD7FF", "\uE000", "\uFFFF", "\uD83D\uDE00", "\uD83D\uDE01", "\uDBFF\uDFFF");
        List<RemotePath> texts = letters.stream()
                .flatMap(first -> letters.stream().map(first::concat).map(RemotePath::new))
                .toList();

        assertThat(texts.stream().sorted().toList())
                .isSortedAccordingTo(
                        Comparator.comparing(text -> text.text().getBytes(UTF_8), Arrays::compareUnsigned));
    }
}
