package org.shardproof.web.openapi;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.type.TypeFactory;
import java.lang.reflect.RecordComponent;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.OASFactory;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.shardproof.core.TextValue;
import org.shardproof.core.io.Json;

/** The schemas of messages, from the same Jackson settings that write them. */
final class Schemas {
    private final Map<String, Schema> named = new TreeMap<>();

    static Schema text() {
        return OASFactory.createSchema().type(Schema.SchemaType.STRING);
    }

    static Schema binary() {
        return text().format("binary");
    }

    Map<String, Schema> named() {
        return named;
    }

    Schema of(Class<?> type) {
        return of(TypeFactory.defaultInstance().constructType(type));
    }

    private Schema of(JavaType type) {
        Class<?> raw = type.getRawClass();
        Schema schema = OASFactory.createSchema();
        if (raw == byte[].class) {
            return text().format("byte");
        } else if (TextValue.class.isAssignableFrom(raw)) {
            return text();
        } else if (raw.isEnum()) {
            return text().enumeration(Stream.of(raw.getEnumConstants())
                    .<Object>map(value -> Json.tree(value).asText())
                    .toList());
        } else if (type.isMapLikeType()) {
            return schema.type(Schema.SchemaType.OBJECT).additionalPropertiesSchema(of(type.getContentType()));
        } else if (type.isContainerType()) {
            return schema.type(Schema.SchemaType.ARRAY).items(of(type.getContentType()));
        } else if (!raw.isRecord()) {
            return schema.type(scalar(raw)).format(raw == long.class || raw == Long.class ? "int64" : null);
        }
        for (RecordComponent component : raw.getRecordComponents()) {
            if (component.getAccessor().isAnnotationPresent(JsonValue.class)) {
                return of(TypeFactory.defaultInstance().constructType(component.getGenericType()));
            }
        }
        String name = raw.getName().substring(raw.getPackageName().length() + 1).replace('$', '.');
        if (named.putIfAbsent(name, schema) == null) {
            addFields(schema.type(Schema.SchemaType.OBJECT), raw);
        }
        return OASFactory.createSchema().ref("#/components/schemas/" + name);
    }

    private void addFields(Schema schema, Class<?> type) {
        for (BeanPropertyDefinition field : Json.fieldsOf(type)) {
            if (field.getAccessor().hasAnnotation(JsonUnwrapped.class)) {
                addFields(schema, field.getAccessor().getRawType());
            } else {
                schema.addProperty(field.getName(), of(field.getAccessor().getType()));
            }
        }
    }

    private static Schema.SchemaType scalar(Class<?> type) {
        if (type == String.class) {
            return Schema.SchemaType.STRING;
        } else if (type == boolean.class || type == Boolean.class) {
            return Schema.SchemaType.BOOLEAN;
        } else if (type == double.class || type == Double.class) {
            return Schema.SchemaType.NUMBER;
        }
        return type.isPrimitive() || Number.class.isAssignableFrom(type)
                ? Schema.SchemaType.INTEGER
                : Schema.SchemaType.OBJECT;
    }
}
