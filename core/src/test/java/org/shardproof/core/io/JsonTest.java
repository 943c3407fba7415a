package org.shardproof.core.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.Refusals.assertRefused;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;

class JsonTest {
    enum Colour {
        DARK_RED
    }

    record Inner(long bigNumber) {}

    record Sample(
            String someText,
            long number,
            boolean flag,
            byte[] bytes,
            List<Inner> items,
            Map<String, Long> counts,
            Inner required,
            @Nullable Inner optional,
            @Nullable Colour colour) {}

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'required':{},'unknown':[1]}",
                "{'required':{},'some_text':null,'number':null,'flag':null,'bytes':null,'items':null,'counts':null,'optional':null}"
            })
    void absentAndNullFieldsReadAsEmpty(String json) {
        assertThat(parse(json))
                .usingRecursiveComparison()
                .isEqualTo(new Sample("", 0, false, new byte[0], List.of(), Map.of(), new Inner(0), null, null));
    }

    @Test
    void valuesSurviveInTheWireDialect() {
        Sample sample = new Sample(
                "é😀",
                Long.MIN_VALUE,
                true,
                new byte[] {-1},
                List.of(),
                Map.of(),
                new Inner(Long.MAX_VALUE),
                null,
                Colour.DARK_RED);

        assertThat(Json.text(sample))
                .contains("\"some_text\":\"é😀\"", "\"/w==\"", "\"dark_red\"", "\"big_number\":9223372036854775807");
        assertThat(Json.parse(Json.bytes(sample), Sample.class))
                .usingRecursiveComparison()
                .isEqualTo(sample);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{}|required is missing",
                "{'required':null}|required is missing",
                "{'required':{},'items':[null]}|items.0 is missing",
                "{'required':{'big_number':1.5}}|required.big_number is malformed",
                "{'required':{'big_number':9223372036854775808}}|required.big_number is malformed",
                "{'required':{},'colour':0}|colour is malformed",
                "{'required':{},'number':1,'number':2}|line 1",
                "{'required':{}} {}|line 1",
                "null|null",
                "``|line 1"
            })
    void errorsSayWhere(String json, String where) {
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> parse(json)).hasMessageContaining(where);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SECRET",
                "'SECRET'",
                "{'some_text':SECRET}",
                "{'number':'SECRET'}",
                "{'colour':'SECRET'}",
                "{'bytes':'SECRET!'}",
                "{'required':'SECRET'}",
                "{'counts':{'SECRET':[]}}",
                "{'SECRET':1,'SECRET':2}",
                "{'required':{'SECRET':[}}}"
            })
    void errorsNeverQuoteTheInputEvenThroughACause(String json) {
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> parse(json))
                .hasMessageNotContaining("SECRET")
                .hasNoCause();
    }

    @Test
    void endlessNestingAndBrokenEncodingsAreRefused() {
        assertRefused(ErrorCode.LIMIT_EXCEEDED, () -> Json.parse("[".repeat(100_000), JsonNode.class));
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> Json.parse(new byte[] {'"', -1, '"'}, String.class));
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> Json.parse(new byte[] {0, 0, -1, -2, 0}, String.class));
    }

    @Test
    void aRecordsOwnRefusalComesThrough() {
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> Json.parse("[{\"data\":0}]", Layout[].class))
                .hasMessageStartingWith("unsupported layout 0+0");
    }

    private static Sample parse(String json) {
        return Json.parse(json.replace('\'', '"'), Sample.class);
    }

    @Test
    void depthIsLimitedEvenInAFieldThatIsSkipped() {
        IntFunction<String> nested = depth -> "{\"x\":" + "[".repeat(depth - 1) + "]".repeat(depth - 1) + "}";
        byte[] tooDeep = nested.apply(Limits.JSON_DEPTH + 1).getBytes(StandardCharsets.UTF_8);

        assertThat(Json.parse(nested.apply(Limits.JSON_DEPTH), ErrorBody.class)).isEqualTo(new ErrorBody("", ""));
        assertRefused(ErrorCode.LIMIT_EXCEEDED, () -> Json.parse(tooDeep, ErrorBody.class))
                .hasMessageContaining("256 levels");
        assertRefused(ErrorCode.LIMIT_EXCEEDED, () -> Json.parseLarge(tooDeep, ErrorBody.class));
        assertRefused(
                ErrorCode.LIMIT_EXCEEDED,
                () -> Json.stream(new ByteArrayInputStream(tooDeep), parser -> parser.skipChildren()));
    }

    @Test
    void aFewMegabytesCannotBecomeMillionsOfObjects() {
        byte[] many = ("[" + "{},".repeat(Limits.JSON_TOKENS / 2) + "{}]").getBytes(StandardCharsets.UTF_8);

        assertRefused(ErrorCode.LIMIT_EXCEEDED, () -> Json.parse(many, ErrorBody[].class))
                .hasMessageContaining("1000000 tokens");
        assertThat(Json.parseLarge(many, ErrorBody[].class)).hasSize(Limits.JSON_TOKENS / 2 + 1);
    }
}
