package org.shardproof.core.io;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.cfg.EnumFeature;
import com.fasterxml.jackson.databind.exc.InvalidNullException;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.AnnotatedParameter;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.TextValue;

/**
 * The one JSON dialect: records with snake_case fields and lower-case enums, unknown fields ignored. Züs leaves out
 * zero values, so absent text, lists and numbers read as empty. Any other absent field is an error unless it is
 * {@link Nullable}.
 */
public final class Json {
    private static final String TOO_LARGE =
            "JSON may be " + Limits.JSON_DEPTH + " levels deep, with " + Limits.JSON_TOKENS + " tokens ("
                    + Limits.LARGE_JSON_TOKENS + " in a reply) and no overlong name or number";

    private static final ObjectMapper MAPPER = JsonMapper.builder(factory(Limits.JSON_TOKENS))
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .addModule(new TextValueModule())
            .annotationIntrospector(new NullRules())
            .visibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
            .enable(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)
            .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS)
            .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS, DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES, DeserializationFeature.ACCEPT_FLOAT_AS_INT)
            .build();

    /** A parser remembers the field names that it has seen, so in a long stream they must be short. */
    private static final JsonFactory STREAMS = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Limits.JSON_DEPTH)
                    .maxNameLength(128)
                    .build())
            .build();

    private static final ObjectReader PARTS = MAPPER.reader().without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private static final ObjectReader LARGE = MAPPER.reader().with(factory(Limits.LARGE_JSON_TOKENS));

    /** Reads a message token by token. */
    public interface Streaming<T> {
        T read(JsonParser parser) throws IOException;
    }

    private Json() {}

    private static JsonFactory factory(int tokens) {
        return JsonFactory.builder()
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(Limits.JSON_DEPTH)
                        .maxTokenCount(tokens)
                        .build())
                .build();
    }

    /** Works out how to read a type, which takes many times as long as doing so. */
    @SuppressWarnings("ReturnValueIgnored") // The mapper keeps what it has found.
    public static void prepare(Class<?> type) {
        MAPPER.readerFor(type);
    }

    public static byte[] bytes(Object value) {
        try {
            return MAPPER.writeValueAsBytes(value);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("cannot write " + value.getClass(), e);
        }
    }

    public static String text(Object value) {
        try {
            return MAPPER.writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("cannot write " + value.getClass(), e);
        }
    }

    /** For a value that is too large to hold as text. It leaves {@code out} open. */
    public static void write(Object value, Writer out) {
        try {
            MAPPER.writer().without(StreamWriteFeature.AUTO_CLOSE_TARGET).writeValue(out, value);
        } catch (IOException e) {
            throw ShardproofException.io("write JSON", e);
        }
    }

    public static String pretty(Object value) {
        return tree(value).toPrettyString();
    }

    /** The fields that a message is written with. */
    public static List<BeanPropertyDefinition> fieldsOf(Class<?> type) {
        return MAPPER.getSerializationConfig().introspect(MAPPER.constructType(type)).findProperties().stream()
                .filter(BeanPropertyDefinition::couldSerialize)
                .toList();
    }

    public static JsonNode tree(Object value) {
        return MAPPER.valueToTree(value);
    }

    public static <T> T parse(byte[] json, Class<T> type) {
        return read(() -> MAPPER.readValue(json, type));
    }

    /** For what the reader asked for itself, and expects to be large. */
    public static <T> T parseLarge(byte[] json, Class<T> type) {
        return read(() -> LARGE.readValue(json, type));
    }

    public static <T> T parse(String json, Class<T> type) {
        return read(() -> MAPPER.readValue(json, type));
    }

    public static <T> T parse(JsonNode json, Class<T> type) {
        return read(() -> MAPPER.treeToValue(json, type));
    }

    /** Reads a file that a person may have saved; errors name the file. */
    public static <T> T parse(Path file, Class<T> type) {
        String text = TextFiles.read(file);
        try {
            return read(() -> LARGE.readValue(text, type));
        } catch (ShardproofException e) {
            throw new ShardproofException(e.code(), file + ": " + e.getMessage(), e);
        }
    }

    /** For a message that is too large to hold. The parser starts on the first token. */
    public static <T> T stream(InputStream json, Streaming<T> streaming) {
        return read(() -> {
            try (JsonParser parser = STREAMS.createParser(json)) {
                parser.nextToken();
                return streaming.read(parser);
            }
        });
    }

    /** Reads the value that starts at a stream's current token. */
    public static <T> T part(JsonParser parser, Class<T> type) {
        return read(() -> PARTS.readValue(parser, type));
    }

    private static <T> T read(Reading<T> reading) {
        try {
            T value = reading.get();
            if (value == null) {
                throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, "invalid JSON: null");
            }
            return value;
        } catch (IOException e) {
            if (e.getCause() instanceof ShardproofException refusal) {
                throw refusal;
            }
            if (e instanceof StreamConstraintsException || e.getCause() instanceof StreamConstraintsException) {
                throw new ShardproofException(ErrorCode.LIMIT_EXCEEDED, TOO_LARGE);
            }
            // No cause: the parser's own message quotes the input, and stack traces reach logs.
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, "invalid JSON: " + describe(e));
        }
    }

    /** Says where, but never quotes the input: it may be a private key. */
    private static String describe(IOException e) {
        if (e instanceof JsonMappingException mapping && !mapping.getPath().isEmpty()) {
            String field = mapping.getPath().stream().map(Json::nameOf).collect(Collectors.joining("."));
            return field + (e instanceof InvalidNullException ? " is missing" : " is malformed");
        }
        if (e instanceof JsonProcessingException parsing && parsing.getLocation() != null) {
            return "unexpected content at line " + parsing.getLocation().getLineNr() + ", column "
                    + parsing.getLocation().getColumnNr();
        }
        return "not text";
    }

    private static String nameOf(JsonMappingException.Reference step) {
        if (step.getFieldName() == null) {
            return String.valueOf(step.getIndex());
        }
        return step.getFrom() instanceof Map ? "*" : step.getFieldName();
    }

    private interface Reading<T> {
        @Nullable
        T get() throws IOException;
    }

    private static final class NullRules extends JacksonAnnotationIntrospector {
        private static final long serialVersionUID = 1;
        private static final Set<Class<?>> EMPTY_WHEN_ABSENT =
                Set.of(String.class, List.class, Map.class, byte[].class);

        /** Jackson knows that the empty text is the default of a string, but not of a type that stands for one. */
        @Override
        public JsonInclude.Value findPropertyInclusion(Annotated annotated) {
            if (annotated instanceof AnnotatedMember member && TextValue.class.isAssignableFrom(member.getRawType())) {
                JsonInclude whole = member.getDeclaringClass().getAnnotation(JsonInclude.class);
                if (whole != null && whole.value() == JsonInclude.Include.NON_DEFAULT) {
                    return JsonInclude.Value.construct(JsonInclude.Include.NON_EMPTY, null);
                }
            }
            return super.findPropertyInclusion(annotated);
        }

        @Override
        public JsonSetter.Value findSetterInfo(Annotated member) {
            JsonSetter.Value declared = super.findSetterInfo(member);
            if (!declared.equals(JsonSetter.Value.empty())
                    || !(member instanceof AnnotatedParameter parameter)
                    || !parameter.getDeclaringClass().isRecord()
                    || parameter.getRawType().isPrimitive()) {
                return declared;
            }
            RecordComponent component = parameter.getDeclaringClass().getRecordComponents()[parameter.getIndex()];
            if (component.getAnnotatedType().isAnnotationPresent(Nullable.class)) {
                return JsonSetter.Value.construct(Nulls.SET, Nulls.FAIL);
            }
            Class<?> type = component.getType();
            boolean emptyWhenAbsent = EMPTY_WHEN_ABSENT.contains(type) || TextValue.class.isAssignableFrom(type);
            return JsonSetter.Value.construct(emptyWhenAbsent ? Nulls.AS_EMPTY : Nulls.FAIL, Nulls.FAIL);
        }
    }
}
