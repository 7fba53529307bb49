FROM python:3.11-slim AS build
RUN pip install --no-cache-dir uv
ENV UV_PROJECT_ENVIRONMENT=/opt/controlroom UV_PYTHON_DOWNLOADS=never UV_NO_CACHE=1
WORKDIR /source
# The dependencies are a layer of their own, so a change of code does not fetch them again.
COPY pyproject.toml uv.lock ./
RUN uv sync --frozen --no-dev --no-install-project
COPY . .
RUN uv sync --frozen --no-dev --no-editable

FROM python:3.11-slim
RUN useradd --system --create-home --home-dir /data controlroom
COPY --from=build /opt/controlroom /opt/controlroom
ENV PATH=/opt/controlroom/bin:$PATH CONTROLROOM_DATA=/data PYTHONUNBUFFERED=1
USER controlroom
WORKDIR /data
VOLUME /data
EXPOSE 8000
# The first start compiles the kernels for this processor, and keeps them in /data.
HEALTHCHECK --interval=10s --start-period=3m \
    CMD ["python", "-c", "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/healthz')"]
ENTRYPOINT ["controlroom"]
CMD ["serve", "--host", "0.0.0.0"]
