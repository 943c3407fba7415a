package org.shardproof.web.provider;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.ext.MessageBodyReader;
import jakarta.ws.rs.ext.Provider;
import java.io.InputStream;
import java.lang.annotation.Annotation;
import java.lang.reflect.Type;
import org.shardproof.core.io.Json;
import org.shardproof.web.request.NodeRequest;
import org.shardproof.web.route.MultipartForm;

/** Reads a message in the product's JSON dialect, whatever content type its sender has named. */
@Provider
public class JsonReader implements MessageBodyReader<Record> {
    @Context
    private HttpServletRequest http;

    @Override
    public boolean isReadable(Class<?> type, Type genericType, Annotation[] annotations, MediaType mediaType) {
        return type.isRecord() && !MultipartForm.class.isAssignableFrom(type);
    }

    @Override
    public Record readFrom(
            Class<Record> type,
            Type genericType,
            Annotation[] annotations,
            MediaType mediaType,
            MultivaluedMap<String, String> headers,
            InputStream stream) {
        return Json.parse(NodeRequest.of(http).body(stream).readAll(), type);
    }
}
