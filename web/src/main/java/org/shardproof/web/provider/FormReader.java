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
import org.shardproof.web.request.NodeRequest;
import org.shardproof.web.route.MultipartForm;

/**
 * Fills a {@link MultipartForm}. The authentication filter has read the body already, because the signature covers its fields.
 * A field may also be given in the query.
 */
@Provider
public class FormReader implements MessageBodyReader<MultipartForm> {
    @Context
    private HttpServletRequest http;

    @Override
    public boolean isReadable(Class<?> type, Type genericType, Annotation[] annotations, MediaType mediaType) {
        return MultipartForm.class.isAssignableFrom(type);
    }

    @Override
    public MultipartForm readFrom(
            Class<MultipartForm> type,
            Type genericType,
            Annotation[] annotations,
            MediaType mediaType,
            MultivaluedMap<String, String> headers,
            InputStream stream) {
        NodeRequest request = NodeRequest.of(http);
        Object[] values = request.route().formFields().stream()
                .map(field ->
                        field.isFile() ? request.file(field.name()) : field.parse(request.parameter(field.name())))
                .toArray();
        try {
            return type.cast(type.getDeclaredConstructors()[0].newInstance(values));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("cannot make a " + type, e);
        }
    }
}
