package org.shardproof.core.io;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.deser.Deserializers;
import com.fasterxml.jackson.databind.deser.std.StdScalarDeserializer;
import com.fasterxml.jackson.databind.deser.std.StringDeserializer;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.TextValue;

/** Reads and writes each {@link TextValue} exactly as a string is read and written, and an {@link Instant} as RFC 3339 text. */
final class TextValueModule extends SimpleModule {
    private static final long serialVersionUID = 1;

    TextValueModule() {
        addSerializer(TextValue.class, ToStringSerializer.instance);
        addSerializer(Instant.class, ToStringSerializer.instance);
        addDeserializer(Instant.class, new TimeFromText());
    }

    @Override
    public void setupModule(SetupContext context) {
        super.setupModule(context);
        context.addDeserializers(new Deserializers.Base() {
            @Override
            public @Nullable JsonDeserializer<?> findBeanDeserializer(
                    JavaType type, DeserializationConfig config, BeanDescription description) {
                return type.isTypeOrSubTypeOf(TextValue.class) ? new FromText(type.getRawClass()) : null;
            }
        });
    }

    private static final class TimeFromText extends StdScalarDeserializer<Instant> {
        private static final long serialVersionUID = 1;

        TimeFromText() {
            super(Instant.class);
        }

        @Override
        public Instant deserialize(JsonParser parser, DeserializationContext context) throws IOException {
            String text = StringDeserializer.instance.deserialize(parser, context);
            try {
                return Instant.parse(text);
            } catch (DateTimeParseException e) {
                throw JsonMappingException.from(parser, "a time is malformed", e);
            }
        }
    }

    private static final class FromText extends StdScalarDeserializer<Object> {
        private static final long serialVersionUID = 1;

        private final transient Constructor<?> constructor;

        FromText(Class<?> type) {
            super(type);
            try {
                constructor = type.getConstructor(String.class);
            } catch (NoSuchMethodException e) {
                throw new IllegalArgumentException(type + " cannot be made from its text", e);
            }
        }

        @Override
        public Object deserialize(JsonParser parser, DeserializationContext context) throws IOException {
            return of(StringDeserializer.instance.deserialize(parser, context));
        }

        @Override
        public Object getEmptyValue(DeserializationContext context) {
            return of("");
        }

        private Object of(String text) {
            try {
                return constructor.newInstance(text);
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException("cannot make a " + handledType(), e);
            }
        }
    }
}
